/** The places that take the focus from a control of theirs that goes. */
const HOMES = '[role="tabpanel"], section:not([popover]), main';

/** When the control that has the focus is removed or disabled, its panel takes it, so that Tab goes on from there. */
export function keepFocus(): void {
  let last: { control: Element; homes: Element[] } | undefined;
  addEventListener('focusin', ({ target }) => {
    const control = target as Element;
    last = { control, homes: [...document.querySelectorAll(HOMES)].filter((home) => home.contains(control)) };
  });
  const rescue = (): void => {
    if (!last || (last.control.isConnected && !last.control.matches(':disabled'))) return;
    const isLost = document.activeElement === document.body || document.activeElement === last.control;
    const home = last.homes.findLast(({ isConnected }) => isConnected) ?? document.querySelector('main');
    last = undefined;
    if (!isLost || !(home instanceof HTMLElement)) return;
    home.tabIndex = -1;
    home.focus({ preventScroll: true });
  };
  new MutationObserver(rescue).observe(document.body, {
    childList: true,
    subtree: true,
    attributeFilter: ['disabled'],
  });
}

// Playwright drives only its own builds of Firefox and WebKit. The stock ones take WebDriver's commands.
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export type Command = 'SetWindowRect' | 'Navigate' | 'ExecuteScript' | 'PerformActions' | 'TakeScreenshot';

export interface Session {
  send(command: Command, parameters?: object): Promise<unknown>;
  close(): Promise<void>;
}

interface Place {
  x: number;
  y: number;
}

const moveTo = ({ x, y }: Place) => ({ type: 'pointerMove', x: Math.round(x), y: Math.round(y), duration: 0 });

export class Tab {
  constructor(private readonly session: Session) {}

  async goto(url: string): Promise<void> {
    await this.session.send('SetWindowRect', { width: 1100, height: 780 });
    await this.session.send('Navigate', { url });
  }

  evaluate<Result, Given>(run: (given: Given) => Result, given: Given = null): Promise<Result> {
    const script = `return (${run})(arguments[0])`;
    return this.session.send('ExecuteScript', { script, args: [given] }) as Promise<Result>;
  }

  /** Presses the button at the first place, and lets go of it at the last. */
  async stroke(...[first, ...rest]: Place[]): Promise<void> {
    const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
    const actions = [moveTo(first), down, ...rest.map(moveTo), up];
    await this.session.send('PerformActions', { actions: [{ type: 'pointer', id: 'mouse', actions }] });
  }

  async screenshot(): Promise<Uint8Array> {
    return Buffer.from(String(await this.session.send('TakeScreenshot')), 'base64');
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

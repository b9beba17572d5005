import { Component, type ReactNode } from 'react';

/** Keeps a fault in one view from taking the rest of the page, and the user's work, with it. */
export class Guard extends Component<{ children: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: String(error) };
  }

  override render(): ReactNode {
    if (this.state.fault === undefined) return this.props.children;
    return (
      <p role="alert" className="empty">
        This view cannot be drawn ({this.state.fault}). The tree, the table and the exports still work.
      </p>
    );
  }
}

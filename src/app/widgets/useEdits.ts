import { useSurviving } from './useSurviving.ts';

type Texts = Record<string, string | undefined>;

interface Edits {
  typed: Texts;
  /** What was last submitted, and the values that it is to replace. */
  sent?: { typed: Texts; over: string };
}

interface Form<T> {
  texts: T;
  edit(change: Partial<T>): void;
  /** To be called when the texts are submitted. */
  submitted(): void;
}

/** A form's texts: its values, under what has been typed. An edit stays until it is submitted and new values arrive. */
export function useEdits<T extends Texts>(name: string, values: T): Form<T> {
  const [{ typed, sent }, setEdits] = useSurviving<Edits>(name, { typed: {} });
  const over = JSON.stringify(values);
  if (sent && sent.over !== over)
    setEdits({ typed: Object.fromEntries(Object.entries(typed).filter(([key, text]) => text !== sent.typed[key])) });
  return {
    texts: { ...values, ...typed },
    edit: (change) => setEdits({ typed: { ...typed, ...change }, sent }),
    submitted: () => setEdits({ typed, sent: { typed, over } }),
  };
}

/** Text is never markup, and has been made harmless. */
export interface PanelSpan {
  text: string
  style?: 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan'
}

export interface PanelRow {
  label?: PanelSpan[]
  text: PanelSpan[]
  /** What folds under it. */
  rows?: PanelRow[]
}

export type PanelLevel = 'danger' | 'warning' | 'note'

export type PanelSection = { title: string } & (
  | { kind: 'rows'; rows: PanelRow[] }
  | { kind: 'findings'; findings: { level: PanelLevel; code: string; rows: PanelRow[] }[] }
  | { kind: 'moves'; moves: { amount: string; from: string; to: string }[] }
  | { kind: 'hashes'; hashes: { label: string; hash: string }[] }
)

/** A review in words, as JSON. */
export interface Panel {
  /** Absent where there is only a question, and nothing was checked. */
  verdict?: { level: PanelLevel; rows: PanelRow[] }
  /** What is signed is the last. One before it is the transaction that it approves. */
  parts: { title: string; summary?: string; sections: PanelSection[] }[]
}

/** A second view of a review, beside one terminal. */
export interface PanelPort {
  /** Replaces what is shown, at once: from the call on, the old one is gone even if the new one cannot be drawn. */
  show(panel: Panel | undefined): Promise<void>
}

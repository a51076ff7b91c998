// The modules in this folder stand in for Node's in the browser build, with only what clack and commander use.

type Listener = (...args: never[]) => void

export class EventEmitter {
  private readonly listening = new Map<string, Listener[]>()

  on(event: string, listener: Listener): this {
    this.listening.set(event, [...(this.listening.get(event) ?? []), listener])
    return this
  }

  removeListener(event: string, listener: Listener): this {
    this.listening.set(
      event,
      (this.listening.get(event) ?? []).filter((other) => other !== listener),
    )
    return this
  }

  listenerCount(event: string): number {
    return this.listening.get(event)?.length ?? 0
  }

  emit(event: string, ...args: unknown[]): boolean {
    for (const listener of this.listening.get(event) ?? []) listener(...(args as never[]))
    return this.listenerCount(event) > 0
  }
}

type AsyncMethods<T> = { [K in keyof T]: (...args: never[]) => Promise<unknown> }

/** A port whose code is loaded when one of its methods is first called. */
export function lazyPort<T extends AsyncMethods<T>>(load: () => Promise<T>): T {
  let loading: Promise<T> | undefined
  const method =
    (name: keyof T) =>
    async (...args: never[]): Promise<unknown> => {
      loading ??= load()
      return (await loading)[name](...args)
    }
  return new Proxy({} as T, { get: (_, name) => (name === 'then' ? undefined : method(name as keyof T)) })
}

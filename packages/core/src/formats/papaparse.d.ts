// The published types would bring Node's into core.
declare module 'papaparse' {
  const Papa: {
    parse(
      text: string,
      options: { delimiter: string; newline: string; preview: number },
    ): { data: string[][]; errors: { type: string; row?: number }[] }
    unparse(rows: readonly (readonly string[])[]): string
  }
  export default Papa
}

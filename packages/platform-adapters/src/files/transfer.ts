/** Opens the browser's file dialog. It needs a recent key press or click. */
export function chooseFiles(signal: AbortSignal): Promise<File[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple: true })
  return new Promise((resolve) => {
    input.addEventListener('change', () => resolve(signal.aborted ? [] : [...(input.files ?? [])]))
    input.addEventListener('cancel', () => resolve([]))
    input.click()
  })
}

export function saveAs(name: string, content: Uint8Array): void {
  const href = URL.createObjectURL(new Blob([new Uint8Array(content)], { type: 'application/octet-stream' }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

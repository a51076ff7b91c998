// What comes into the page from outside: a link in the address bar, and files.
import { byId } from './dom.js'
import { recallOpenFile } from './guide/open-file.js'
import type { FreeShell } from './local-shell.js'
import { notify, notifyOfError } from './notices.js'
import { pagePlatform } from './page-platform.js'

const report = (error: unknown): void => notifyOfError('files', error)

/** One at a time, so that two links cannot be given the same shell. */
let opening = Promise.resolve()

function guideThrough(file: string, freeShell: FreeShell): void {
  opening = opening.then(async () => (await import('./guide/guide.js')).openGuide(file, freeShell)).catch(report)
}

/** A share link becomes a file, and that file's review. Nothing in the link is ever typed, so it can run nothing else. */
export function acceptLinks(freeShell: FreeShell): void {
  function openLink(): boolean {
    const fragment = location.hash
    if (!/^#(tx|sig)=/.test(fragment)) return false
    history.replaceState(null, '', location.pathname)
    pagePlatform.files
      .add([new File([fragment], 'shared.link')])
      .then(([name]) => guideThrough(name as string, freeShell))
      .catch(report)
    return true
  }
  addEventListener('hashchange', openLink)
  const file = recallOpenFile()
  if (!openLink() && file)
    notify('files', `You had ${file} open.`, ['Go on with it', () => guideThrough(file, freeShell)])
}

export function acceptFiles(freeShell: FreeShell): void {
  const offer = (adding: Promise<string[]>): Promise<void> =>
    adding
      .then(async (names) => {
        const review = (file: string): void => guideThrough(file, freeShell)
        if (names.length > 0) await (await import('./file-offers.js')).offerFiles(names, freeShell, review)
      })
      .catch(report)
  const highlight = (on: boolean) => (event: DragEvent) => {
    event.preventDefault()
    document.body.classList.toggle('dropping', on)
  }
  document.addEventListener('dragover', highlight(true))
  document.addEventListener('dragleave', highlight(false))
  document.addEventListener('drop', (event) => {
    highlight(false)(event)
    void offer(pagePlatform.files.add([...(event.dataTransfer?.files ?? [])]))
  })
  // A phone cannot drop.
  const chooser = byId('open-file')
  chooser.hidden = false
  chooser.onclick = () => offer(pagePlatform.files.upload(new AbortController().signal))
}

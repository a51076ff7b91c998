import { notify } from './notices.js'

interface WorkerStatus {
  accepted: boolean
  /** The digest of a release that waits for consent. */
  update?: string
}

/** Makes the page work offline, and offers updates. Where service workers are blocked, the page still runs. */
export async function workOffline(): Promise<void> {
  const workers = navigator.serviceWorker
  const tell = async (message: string): Promise<void> => (await workers.ready).active?.postMessage(message)
  workers.addEventListener('controllerchange', () => tell('status'))
  workers.addEventListener('message', ({ data }: MessageEvent<WorkerStatus>) => {
    if (data.accepted) location.reload()
    else if (data.update)
      notify('update', 'A new version is ready. This one stays until you choose.', [
        'Update and reload',
        () => tell('accept'),
      ])
  })
  void tell('status')
  await (await workers.register('sw.js')).update()
}

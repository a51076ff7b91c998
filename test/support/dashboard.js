import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { serve } from './servers.js'
import { PAGE_BUILD } from './static-site.js'

/** A team's own page, which embeds the element from `filesUrl` under the policy that the manual gives. */
export function hostDashboard(filesUrl, body) {
  const hash = createHash('sha384')
    .update(readFileSync(join(PAGE_BUILD, 'safe-terminal.js')))
    .digest('base64')
  const policy = `default-src 'none'; img-src 'self'; script-src ${filesUrl}; style-src 'unsafe-inline'; connect-src http://127.0.0.1:*`
  const html = `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">
    <script type="module" src="${filesUrl}safe-terminal.js" integrity="sha384-${hash}"></script><body>${body}`
  return serve((_, response) =>
    response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': policy }).end(html),
  )
}

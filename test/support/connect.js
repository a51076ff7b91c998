import { until } from './browser.js'

/** `safe connect`, once it listens. */
export async function startConnect(machine, account, options) {
  const running = machine.start(`connect ${account}`, options)
  const printed = () => running.output.stdout + running.output.stderr
  await until(() => printed().includes('Each call joins the draft') || running.child.exitCode !== null, printed)
  if (running.child.exitCode !== null) throw new Error(printed())
  const [url] = /http:\S+/.exec(printed())
  const post = async (body) => (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json()
  const reply = (method, ...params) => post({ jsonrpc: '2.0', id: 1, method, params })
  return {
    ...running,
    url,
    printed,
    post,
    reply,
    async request(method, ...params) {
      const { result, error } = await reply(method, ...params)
      if (error) throw new Error(`${method}: ${error.message}`)
      return result
    },
    stop() {
      running.child.kill('SIGINT')
      return running.ended
    },
  }
}

/** Proposes the draft, has two owners sign it, and executes it. It gives what `draft propose` printed. */
export async function executeDraft(machine, account, owners = ['alice', 'bob']) {
  const { stdout, stderr } = await machine.ok(`draft propose ${account} --json`)
  const made = JSON.parse(stdout)
  for (const owner of owners) await machine.json(`tx sign ${made.safeTxHash} --wallet ${owner}`)
  await machine.json(`tx execute ${made.safeTxHash} --wallet ${owners[0]}`)
  return { ...made, stderr }
}

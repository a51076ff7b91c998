import { serve } from './servers.js'

const parsed = (text) => {
  try {
    return JSON.parse(text)
  } catch {
    return {}
  }
}

/** Each gives the status, and the message that its users would see, as its service's documentation has it. */
const SERVICES = {
  ntfy: {
    path: '/s3cret-topic',
    allowsPreflight: true,
    read: ({ body }) => [200, { text: body }],
  },
  slack: {
    path: '/services/T0000/B0000/s3cret-token',
    allowsPreflight: false,
    read({ body, headers }) {
      const isForm = headers['content-type'] === 'application/x-www-form-urlencoded'
      const message = parsed(isForm ? new URLSearchParams(body).get('payload') : body)
      return message.text ? [200, message] : [400]
    },
  },
  discord: {
    path: '/api/webhooks/1234/s3cret-token',
    allowsPreflight: true,
    read({ body, headers }) {
      const message = headers['content-type'] === 'application/json' ? parsed(body) : {}
      return message.content?.length <= 2000 ? [204, { ...message, text: message.content }] : [400]
    },
  },
}

/** `first(response)` may answer a post in the service's place, by returning true. */
export async function startWebhook(name, first) {
  const { path, allowsPreflight, read } = SERVICES[name]
  const messages = []
  const server = await serve((request, response) => {
    response.setHeader('access-control-allow-origin', '*')
    if (request.method === 'OPTIONS')
      return response.writeHead(200, allowsPreflight ? { 'access-control-allow-headers': '*' } : {}).end()
    if (first?.(response)) return
    const [status, message] = request.method === 'POST' && request.url === path ? read(request) : [404]
    if (message) messages.push(message)
    response.writeHead(status).end()
  })
  return { ...server, url: server.url + path, messages, lines: () => messages.map(({ text }) => text) }
}

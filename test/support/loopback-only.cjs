// Loaded wherever a test runs the product, so that a mistake in a test cannot reach a built-in chain's public host.
const dns = require('node:dns')
const { writeSync } = require('node:fs')
const net = require('node:net')

const ALLOWED = ['127.0.0.1', 'localhost']

function stop(host) {
  writeSync(2, `A test tried to leave loopback: ${host}\n`)
  process.exit(99)
}

/** Undefined for a local pipe. Node's own callers pass their arguments wrapped in an array. */
function hostOf(args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args
  if (typeof first === 'object') return first.path ? undefined : first.host || 'localhost'
  if (Number.isNaN(Number(first))) return undefined
  return typeof second === 'string' ? second : 'localhost'
}

// Every TCP and TLS connection starts here, before its name is looked up.
const { connect } = net.Socket.prototype
net.Socket.prototype.connect = function (...args) {
  const host = hostOf(args)
  if (host !== undefined && !ALLOWED.includes(host)) stop(host)
  return connect.apply(this, args)
}

// A SOCKS client can look a name up without connecting to it.
for (const resolver of [dns, dns.promises]) {
  const { lookup } = resolver
  resolver.lookup = (host, ...rest) => {
    if (!net.isIP(host) && !ALLOWED.includes(host)) stop(host)
    return lookup(host, ...rest)
  }
}

import { configError } from '@safe-cli/core/adapter'

/** Where a variable says that a device's emulator is. Anything but loopback would carry a request off this machine. */
export function loopbackAddress(variable: string, text: string, example: string): { host: string; port: number } {
  const [, host, port] = /^(localhost|127(?:\.(?:25[0-5]|2[0-4]\d|1?\d?\d)){3}|\[::1\]):(\d{1,5})$/.exec(text) ?? []
  if (!host || Number(port) < 1 || Number(port) > 65535)
    throw configError(`${variable} is not a host and port on loopback.`, `For example, ${example}.`)
  return { host: host === 'localhost' ? '127.0.0.1' : host.replace(/[[\]]/g, ''), port: Number(port) }
}

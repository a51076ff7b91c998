export const env = { TERM: 'xterm-256color' }
export const platform = 'browser'
export const versions = {}
export const stdin = undefined
export const stdout = { columns: 80 }

const process = { env, platform, versions, stdin, stdout }

export default process

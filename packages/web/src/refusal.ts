/** Why it would not be safe to run here, if it would not. */
export function refusal(): string | undefined {
  if (window.top !== window.self)
    return 'safe does not run inside a frame, where another page could cover what you sign. Open it in a tab of its own.'
  if (!window.isSecureContext)
    return 'safe does not run over a connection that could be altered on the way. Open it over https, or on localhost.'
  return undefined
}

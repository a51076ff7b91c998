// `@safe-cli/core/terminal`: keys, line editing and control sequences, for prompts and screens.
export { BRACKETED_PASTE_OFF, BRACKETED_PASTE_ON, CLEAR_LINE, createInputDecoder } from '../shell/keys.js'
export { EMPTY_LINE, edit, insert, keyName } from '../shell/line-buffer.js'
export { CLEAR_SCREEN, CLEAR_SCROLLBACK, MARKS, NOT_KEPT, PRIVATE_OSC } from '../view/marks.js'
export { type Line, render, widthOf } from '../view/text.js'

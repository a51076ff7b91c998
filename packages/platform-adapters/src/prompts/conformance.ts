import { expect } from 'chai'
import { failureOf, until } from '../conformance.js'

const paste = (text) => `\x1b[200~${text}\x1b[201~`
const choices = ['apple', 'banana', 'cherry'].map((value) => ({ value, label: value }))

async function answer(
  { prompts, terminal, type, screen },
  kind,
  question,
  keys,
  signal = new AbortController().signal,
) {
  const asked = prompts[kind]({ terminal, signal, color: true }, question)
  asked.catch(() => {})
  await until(() => screen().includes(question.message ?? question))
  for (const key of keys) {
    type(key)
    await new Promise((resolve) => setTimeout(resolve, 2))
  }
  return asked
}

/** Each check gets the port with a terminal, and the other side of that: `type` and `screen`. */
export const promptsConformance = {
  async 'edits text'(rig) {
    expect(await answer(rig, 'text', { message: 'Name' }, ['a', '界', 'x', '\x7f', 'c', '\x1b[D', 'b', '\r'])).to.equal(
      'a界bc',
    )
  },
  async 'falls back on a default'(rig) {
    expect(await answer(rig, 'text', { message: 'Value', fallback: '0' }, ['\r'])).to.equal('0')
  },
  async 'asks again until the answer is valid'(rig) {
    const validate = (text) => (text.length < 2 ? 'Too short' : undefined)
    expect(await answer(rig, 'text', { message: 'Code', validate }, ['a', '\r', 'b', '\r'])).to.equal('ab')
  },
  async 'never shows a password'(rig) {
    expect(await answer(rig, 'password', { message: 'Password' }, ['hunter2', '\r'])).to.equal('hunter2')
    expect(rig.screen()).not.to.contain('hunter')
  },
  async 'confirms only when told to'(rig) {
    expect(await answer(rig, 'confirm', 'First?', ['\r'])).to.equal(false)
    expect(await answer(rig, 'confirm', 'Second?', ['y'])).to.equal(true)
  },
  async 'lets no paste submit or confirm'(rig) {
    expect(await answer(rig, 'confirm', 'Sign?', [paste('y\r'), 'y\ry\r', 'n'])).to.equal(false)
    expect(await answer(rig, 'text', { message: 'Words' }, [paste('one\rtwo\r'), '!', '\r'])).to.equal('one two!')
  },
  async 'takes a suggestion only when a key has put it on the line'(rig) {
    const ask = (message, keys, more) => answer(rig, 'text', { message, suggestions: choices, ...more }, keys)
    expect(await ask('Typed', ['b', 'a', 'n', '\r'])).to.equal('ban')
    expect(await ask('Picked', ['\x1b[B', '\t', '\t', '\r'])).to.equal('cherry')
    expect(await ask('Put back', ['c', '\x1b[B', '\x1b[A', '\r'])).to.equal('c')
    expect(await ask('Pasted', [paste('pear\r'), '\x1b[D', 'x', '\r'])).to.equal('peaxr')
    expect(await ask('Nothing', ['\r'], { fallback: 'fig' })).to.equal('fig')
    expect(await ask('List', [paste('fig\napple\n'), ',', '\t', '\r'], { isList: true })).to.equal('fig, apple,banana')
    expect((await failureOf(ask('Stopped', ['\x03']))).exitCode).to.equal(10)
  },
  async 'joins the lines of a secret that is pasted in pieces, unmarked'(rig) {
    const asked = answer(rig, 'password', { message: 'Mnemonic' }, [])
    await until(() => rig.screen().includes('Mnemonic'))
    rig.type('one two\r')
    rig.type('three\r')
    await until(() => rig.screen().includes('▪'.repeat(13)) || rig.screen().includes('•'.repeat(13)))
    rig.type('\r')
    expect(await asked).to.equal('one two three')
  },
  async 'selects with arrows or by searching'(rig) {
    expect(await answer(rig, 'select', { message: 'Fruit', choices }, ['\x1b[B', '\r'])).to.equal('banana')
    expect(await answer(rig, 'select', { message: 'Find', choices, searchable: true }, ['c', 'h', '\r'])).to.equal(
      'cherry',
    )
  },
  async 'is cancelled by Ctrl-C or by its signal'(rig) {
    expect((await failureOf(answer(rig, 'text', { message: 'One' }, ['\x03']))).exitCode).to.equal(10)
    const controller = new AbortController()
    const failing = failureOf(answer(rig, 'confirm', 'Two?', [], controller.signal))
    controller.abort()
    expect((await failing).exitCode).to.equal(10)
  },
}

import { expect, test } from 'vitest'
import { chatText } from './chat-text.js'

test.each([
  ['<!channel> <@U123> @everyone', '(!channel) ((at)U123) (at)everyone'],
  ['&lt;!here&gt;', ' lt;!here gt;'],
  ['[app.safe.global](https://evil.example)', '(app(.)safe(.)global)(https: //evil(.)example)'],
  ['<https://evil.example|Sign here>', '(https: //evil(.)example Sign here)'],
  ['claim。com t.me/x 10.0.0.1 evil.\u200bcom', 'claim(.)com t(.)me/x 10(.)0(.)0.1 evil(.)com'],
  ['||hidden|| `code`\n# Ready', '  hidden    code    Ready'],
  [`0x${'ab'.repeat(65)}`, '0x…'],
])('%j', (text, expected) => expect(chatText(text, 300)).toBe(expected))

test('an honest sentence is left as it is, and a long one loses whole words', () => {
  const honest = `Send 1,500.25 USDC.e to bob 0x${'12'.repeat(20)}; and 2 more calls`
  expect(chatText(honest, 300)).toBe(honest)
  expect(chatText(honest, 50)).toBe('Send 1,500.25 USDC.e to bob …')
})

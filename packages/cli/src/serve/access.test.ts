import { expect, test, vi } from 'vitest'
import { Access } from './access.js'

test('a credential lasts twelve hours', () => {
  vi.useFakeTimers()
  const access = new Access()
  const credential = access.pair(access.invite('viewer'), 'there')?.credential ?? ''
  const [participant] = access.people()
  vi.advanceTimersByTime(12 * 3_600_000 - 1)
  expect(access.resume(credential)).toEqual({ participant })
  vi.advanceTimersByTime(1)
  expect([access.resume(credential), access.people()]).toEqual([undefined, []])
  vi.useRealTimers()
})

test('repeated failures slow down their address alone, up to a limit', () => {
  const access = new Access()
  const delays = Array.from({ length: 10 }, () => {
    access.noteFailure('there')
    return access.delayFor('there')
  })
  expect([delays, access.delayFor('elsewhere')]).toEqual([[0, 0, 100, 200, 400, 800, 1600, 3200, 5000, 5000], 0])
})

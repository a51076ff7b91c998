import type { Address } from 'viem'
import { isSettingChange, type SettingChange } from '../../protocols/actions.js'
import { isBatch } from './calls.js'
import type { ExplainedCall } from './explain.js'

export interface SettingStep {
  change: SettingChange
  call: ExplainedCall
  /**
   * The path of the call with which it stands or falls. That is empty where only the Safe's own batches lie above it.
   * Any other contract in between may put it off, or drop it and carry on.
   */
  group: string
}

export const parentPath = (path: string): string => path.split('.').slice(0, -1).join('.')

/** The changes that a transaction's calls make to one Safe's settings, in order. */
export function settingSteps(calls: readonly ExplainedCall[], safe: Address): SettingStep[] {
  const groupOfBatch = new Map<string, string>()
  const steps: SettingStep[] = []
  for (const call of calls) {
    const group = groupOfBatch.get(parentPath(call.path)) ?? call.path
    if (isBatch(call) && call.operation === 1) groupOfBatch.set(call.path, group)
    for (const change of call.actions.filter(isSettingChange))
      if (change.safe === safe) steps.push({ change, call, group })
  }
  return steps
}

import type { SafeDomain } from '../../safe/transaction.js'
import { type Finding, finding } from '../findings.js'

const REPLAYABLE =
  'A Safe of this age signs no chain id, so the signature is good on any chain where the same Safe exists.'

export const checkReplay = ({ signsChainId }: SafeDomain): Finding[] =>
  signsChainId ? [] : [finding('replayable-signature', REPLAYABLE)]

import type { Context } from '../../context.js'
import { falseHash } from '../../errors.js'
import { writeTypedRequest } from '../../formats/typed-request.js'
import type { SafeDomain, TypedRequest } from '../../safe/transaction.js'
import { isSandbox } from '../../store/sandbox.js'

/** What is exported for another signer is signed outside the review's gate, so a person is reminded of that. */
export function beforeSigningElsewhere({ ui }: Context, domain: SafeDomain, group: 'tx' | 'message'): void {
  if (isSandbox(domain) && !domain.signsChainId) {
    throw falseHash(
      'This claims to be for the sandbox, but its hash names no chain, so a signature would be good on real ones.',
      'Do not sign it.',
    )
  }
  if (ui.canAsk)
    ui.alert([
      `This is not a review. Give the signature to nobody until \`safe ${group} sign --signature\` has shown one.`,
    ])
}

/** What `--format eip712` writes. */
export function typedDataFile(
  context: Context,
  domain: SafeDomain,
  request: TypedRequest,
  group: 'tx' | 'message',
): Record<string, unknown> {
  beforeSigningElsewhere(context, domain, group)
  return writeTypedRequest(request)
}

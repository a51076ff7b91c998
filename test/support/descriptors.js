/** A descriptor of calls to one contract. */
export const callDescriptor = (address, formats, { chainId = 1, ...more } = {}) => ({
  $schema: 'https://eips.ethereum.org/assets/eip-7730/erc7730-v2.schema.json',
  context: { contract: { deployments: [{ chainId, address }] } },
  metadata: { owner: 'Acme' },
  display: { formats },
  ...more,
})

/** A descriptor of typed messages for one verifier. */
export const messageDescriptor = (address, formats, binding = {}) => ({
  context: { eip712: { deployments: [{ chainId: 1, address }], ...binding } },
  display: { formats },
})

export const field = (path, format = 'raw', params = undefined) => ({ path, label: path, format, params })

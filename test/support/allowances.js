import { contractsIn } from './contracts.js'

export const { Allowances } = contractsIn('Allowances')

export const ALLOWANCE_MODULES = {
  '0.1.0': '0xCFbFaC74C26F8647cBDb8c5caf80BB5b32E43134',
  '0.1.1': '0xAA46724893dedD72658219405185Fb0Fc91e091C',
  '1.0.0': '0x691f59471Bfd2B7d639DCF74671a2d648ED1E331',
}

/** Puts the stand-in for a version of Safe's allowance module at that version's address, which it returns. */
export async function installAllowanceModule(chain, version) {
  const address = await chain.deploy(Allowances, version === '1.0.0')
  await chain.request('anvil_setCode', ALLOWANCE_MODULES[version], await chain.client.getCode({ address }))
  return ALLOWANCE_MODULES[version]
}

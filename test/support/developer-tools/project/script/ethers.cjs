const { Contract, JsonRpcProvider } = require('ethers')

const { abi } = require('../Ledger.json')

async function main() {
  const ledger = new Contract(process.env.LEDGER, abi, await new JsonRpcProvider(process.env.RPC_URL).getSigner())
  await (await ledger.add(5)).wait()
  const { logs } = await (await ledger.add(await ledger.total())).wait()
  const refusal = await ledger.add(2e9).catch((error) => ledger.interface.parseError(error.data).name)
  console.log(`${logs[0].args.total} ${refusal}`)
}

main()

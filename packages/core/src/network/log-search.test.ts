import { numberToHex, zeroAddress, zeroHash } from 'viem'
import { describe, expect, it } from 'vitest'
import { describeBlocks, SEARCH_LIMITS, type SearchOptions, searchLogs } from './log-search.js'
import { Rpc } from './rpc.js'
import { RpcEndpoint } from './rpc-endpoint.js'
import { RpcFailover } from './rpc-failover.js'

const HEAD = 20_000_000
const BLOCKS = [5, 12_000_000, 19_999_000, HEAD]

interface Node {
  blocks?: number[]
  refuses?(from: number, to: number, count: number): string | false
  cutsAt?: number
  head?(): number
  isDown?: boolean
}

async function search(node: Node, options?: SearchOptions, signal = new AbortController().signal) {
  let requests = 0
  function answer({ id, method, params }: { id: number; method: string; params: Record<string, string>[] }) {
    if (method === 'eth_chainId') return { id, result: '0x1' }
    if (method === 'eth_blockNumber') return { id, result: numberToHex(node.head?.() ?? HEAD) }
    requests++
    const [from, to] = [Number(params[0]?.fromBlock), Number(params[0]?.toBlock)]
    const blocks = (node.blocks ?? BLOCKS).filter((block) => block >= from && block <= to)
    const message = node.refuses?.(from, to, blocks.length)
    if (message) return { id, error: { code: -32603, message } }
    const log = { address: zeroAddress, topics: [], data: '0x', transactionHash: zeroHash }
    return { id, result: blocks.slice(0, node.cutsAt).map((block) => ({ ...log, blockNumber: numberToHex(block) })) }
  }
  async function post(body: string) {
    const text = node.isDown ? 'Bad gateway' : JSON.stringify([JSON.parse(body)].flat().map(answer))
    return { status: 200, header: () => null, text: body.startsWith('[') ? text : text.slice(1, -1) }
  }
  const warn = (): void => {}
  const endpoint = new RpcEndpoint({ peer: 'The RPC', hint: '', post }, '1', signal, warn)
  const rpc = new Rpc(new RpcFailover('The RPC', [endpoint]), { signal, warn, checkpoints: new Map() })
  const { logs, ...rest } = await searchLogs(rpc, { topics: [] }, { from: 0n, to: BigInt(HEAD) }, options)
  return { ...rest, blocks: logs.map(({ blockNumber }) => Number(blockNumber)), requests }
}

const limitedTo = (span: number): Node => ({ refuses: (from, to) => to - from >= span && 'range is too wide' })

describe('a search of logs', () => {
  it('takes one request where the node allows it', async () => {
    expect(await search({})).toEqual({ blocks: BLOCKS, unsearched: [], requests: 1 })
  })

  it('finds all in shorter ranges, and reports progress', async () => {
    const shares: number[] = []
    const found = await search(limitedTo(100_000), { onProgress: (share) => shares.push(share) })
    expect(found).toMatchObject({ blocks: BLOCKS, unsearched: [] })
    expect([shares[0], shares.at(-1)]).toEqual([0, 1])
  })

  it('stops at its limit, and names the blocks that are left', async () => {
    const found = await search(limitedTo(2000))
    expect(found).toMatchObject({ blocks: BLOCKS.slice(2), requests: SEARCH_LIMITS.requests })
    expect(describeBlocks(found.unsearched)).toBe('blocks 0 to 19414000')
    expect(found.reason).toMatch(/300 requests.*range is too wide/)
  })

  it('goes as far back as the node has history', async () => {
    const found = await search({ refuses: (from) => from < 15_000_000 && 'pruned history unavailable' })
    expect(found).toMatchObject({ blocks: BLOCKS.slice(2), unsearched: [{ from: 0n, to: 14_999_999n }] })
  })

  it('leaves out only a block that alone has too many logs', async () => {
    const blocks = [5, 777, 777, 777, HEAD]
    const found = await search({ blocks, refuses: (_from, _to, count) => count > 2 && 'more than 2 results' })
    expect(found).toMatchObject({ blocks: [5, HEAD], unsearched: [{ from: 777n, to: 777n }] })
  })

  it.each([100, 250, 500, 1000, 1024, 2000])('notices an answer that was cut off at %i logs', async (cutsAt) => {
    const blocks = Array.from({ length: cutsAt + 7 }, (_, index) => index * 9000)
    expect(await search({ blocks, cutsAt })).toMatchObject({ blocks, unsearched: [] })
  })

  it('finds all of a count that is round by chance, and keeps what came of a block that was cut off', async () => {
    const blocks = Array.from({ length: 100 }, (_, index) => HEAD - 99 + index)
    expect(await search({ blocks })).toMatchObject({ blocks, unsearched: [] })
    const cut = await search({ blocks: Array(120).fill(777), cutsAt: 100 })
    expect(cut).toMatchObject({ blocks: { length: 100 }, unsearched: [{ from: 777n, to: 777n }] })
  })

  it('asks again when the node was behind', async () => {
    const heads = [HEAD - 1]
    expect(await search({ head: () => heads.pop() ?? HEAD })).toEqual({ blocks: BLOCKS, unsearched: [], requests: 2 })
  })

  it('leaves all unsearched when the node is down, or offers no logs', async () => {
    for (const node of [{ isDown: true }, { refuses: () => 'method not allowed' }]) {
      const found = await search(node)
      expect(found.unsearched).toEqual([{ from: 0n, to: BigInt(HEAD) }])
      expect(found.requests).toBeLessThan(15)
    }
  })

  it('ends when it has enough, or is cancelled', async () => {
    const found = await search(limitedTo(2000), { isEnough: (logs) => logs.length > 0 })
    expect(found).toMatchObject({ blocks: BLOCKS.slice(2), reason: undefined })
    const controller = new AbortController()
    const cancelling = search(limitedTo(2000), { onProgress: () => controller.abort() }, controller.signal)
    await expect(cancelling).rejects.toMatchObject({ code: 'cancelled' })
  })
})

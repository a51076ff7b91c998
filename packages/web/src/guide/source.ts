import { badInput, quote } from '@safe-cli/core/adapter'
import { fileWord } from '../file-word.js'
import { pagePlatform } from '../page-platform.js'

const { files, pageUrl } = pagePlatform
const read = (name: string): Promise<Uint8Array | undefined> => files.read(name, Number.POSITIVE_INFINITY)

/** The file that a guide was opened on, as it was then. */
export class Source {
  /** If it is a link: the same, to this page. */
  readonly link: string | undefined
  readonly isReply: boolean

  private constructor(
    public name: string,
    private readonly content: Uint8Array,
  ) {
    // The part that `readLink` reads: the last, with any line breaks taken out.
    const text = new TextDecoder().decode(content).replace(/\s+/g, '')
    const [fragment, kind] = /#(tx|sig)=[\w.-]+(?=>?$)/.exec(text) ?? []
    this.link = fragment && pageUrl + fragment
    this.isReply = kind === 'sig'
  }

  static async open(name: string): Promise<Source> {
    const content = await read(name)
    if (!content) throw badInput(`There is no file ${quote(name)} any more.`, 'Open the link again.')
    return new Source(name, content)
  }

  /** Its name, for a command. If the workspace's file has changed or gone, it is added again under a free name. */
  async word(): Promise<string> {
    const { content } = this
    const current = await read(this.name)
    if (current?.length !== content.length || !current.every((byte, index) => byte === content[index]))
      [this.name = ''] = await files.add([new File([new Uint8Array(content)], this.name)])
    return fileWord(this.name)
  }
}

/** A file's name as an argument. Some names would otherwise be read as a flag, a hash, a link or JSON. */
export const fileWord = (name: string): string => (/^\w[\w ()-]*\.[\w.]+$/.test(name) ? name : `./${name}`)

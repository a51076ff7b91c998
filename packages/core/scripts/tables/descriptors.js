export const DESCRIPTOR_SOURCES = []

export async function writeDescriptorTable() {}

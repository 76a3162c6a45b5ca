/** "1,204 functions". Without `toLocaleString`, whose first use takes longer than reading a small header. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}

/** Prints each message. Call your mail provider here. */
export const mail = {
  async send(to: string, text: string): Promise<void> {
    console.log(`Mail to ${to}: ${text}`);
  },
};

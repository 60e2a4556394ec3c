// Searches, cites and recalls, and prints what it recalled.
//   node client.mjs stdio COMMAND [ARGUMENT...]
//   node client.mjs http URL KEY
import { createMCPClient } from "@ai-sdk/mcp";
import { Experimental_StdioMCPTransport } from "@ai-sdk/mcp/mcp-stdio";

const [kind, target, ...rest] = process.argv.slice(2);
const transport =
  kind === "http"
    ? { type: "http", url: target, headers: { Authorization: `Bearer ${rest[0]}` } }
    : new Experimental_StdioMCPTransport({ command: target, args: rest, env: process.env });

const client = await createMCPClient({ transport });
try {
  const tools = await client.tools();
  const call = async (name, input) => {
    const result = await tools[name].execute(input, { toolCallId: name, messages: [] });
    if (result.isError) throw new Error(result.content[0].text);
    return result.content[0].text;
  };
  await call("caesar_search", { query: "supported" });
  await call("caesar_cite", { claim: "Support ends in May 2027.", source: "S1" });
  console.log(await call("caesar_recall", { query: "support" }));
} finally {
  await client.close();
}

// Prints, as a JSON list, what node-opcua reads. Arguments: the URL, the namespace, then the names.
const { AttributeIds, OPCUAClient } = require("node-opcua-client");

const [url, namespace, ...names] = process.argv.slice(2);
const client = OPCUAClient.create({ connectionStrategy: { maxRetry: 0 } });

client
  .withSessionAsync(url, async (session) => {
    const index = (await session.readNamespaceArray()).indexOf(namespace);
    const results = await session.read(
      names.map((name) => ({ nodeId: `ns=${index};s=${name}`, attributeId: AttributeIds.Value })),
    );
    return results.map(({ statusCode, value }) =>
      statusCode.isGood() ? value.value : statusCode.name,
    );
  })
  .then((values) => console.log(JSON.stringify(values)));

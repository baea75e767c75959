// Prints, as a JSON list, what nodes7 reads. Arguments: the port on loopback, then the addresses.
const NodeS7 = require("nodes7");

const [port, ...addresses] = process.argv.slice(2);
const plc = new NodeS7({ silent: true });

function fail(why) {
  console.error(why);
  process.exit(1);
}

plc.initiateConnection({ host: "127.0.0.1", port: Number(port), rack: 0, slot: 1 }, (error) => {
  if (error) fail(error);
  plc.addItems(addresses);
  plc.readAllItems((bad, values) => {
    if (bad) fail(values);
    console.log(JSON.stringify(addresses.map((address) => values[address])));
    plc.dropConnection(() => process.exit(0));
  });
});

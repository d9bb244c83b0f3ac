import { onDemandEsm, prepared } from "../../../base/on-demand.js";

// hyparquet handles the Thrift structures: footers and page headers. Values are decoded and encoded here instead,
// straight to and from vectors, where hyparquet would make a bigint, a Date or a rounded double of each.

export const metadataReader = onDemandEsm<typeof import("hyparquet/src/metadata.js")>(
  module,
  "hyparquet/src/metadata.js",
);
export const thriftReader = onDemandEsm<typeof import("hyparquet/src/thrift.js")>(module, "hyparquet/src/thrift.js");
export const pageReader = onDemandEsm<typeof import("hyparquet/src/column.js")>(module, "hyparquet/src/column.js");

export const byteWriter = onDemandEsm<typeof import("hyparquet-writer/src/bytewriter.js")>(
  module,
  "hyparquet-writer/src/bytewriter.js",
);
export const metadataWriter = onDemandEsm<typeof import("hyparquet-writer/src/metadata.js")>(
  module,
  "hyparquet-writer/src/metadata.js",
);
export const thriftWriter = onDemandEsm<typeof import("hyparquet-writer/src/thrift.js")>(
  module,
  "hyparquet-writer/src/thrift.js",
);
export const hybridWriter = onDemandEsm<typeof import("hyparquet-writer/src/encoding.js")>(
  module,
  "hyparquet-writer/src/encoding.js",
);
export const snappyWriter = onDemandEsm<typeof import("hyparquet-writer/src/snappy.js")>(
  module,
  "hyparquet-writer/src/snappy.js",
);

export const prepareReading = (): Promise<void> => prepared(metadataReader, thriftReader, pageReader);

export const prepareWriting = (): Promise<void> =>
  prepared(byteWriter, metadataWriter, thriftWriter, hybridWriter, snappyWriter);

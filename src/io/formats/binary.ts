export { avroFiles, avroRows } from './avro/index.js';
export { decimal } from './binary/field-type.js';
export { parquetFiles, parquetRows } from './parquet/index.js';
export { tfRecordFiles, tfRecords } from './tfrecord/index.js';

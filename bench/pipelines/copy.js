import { definePipeline, filePattern, filePrefix, lines, textFiles, z } from 'headgate';

export default definePipeline({
  name: 'copy',
  description: 'Passes lines through.',
  params: z.object({ input: filePattern(), output: filePrefix() }),
  build: (root, { input, output }) =>
    root.read('Read', lines(input)).write('Write', textFiles(output)),
});

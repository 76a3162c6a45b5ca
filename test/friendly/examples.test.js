import { expect } from 'chai';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { typeCheck } from '../support/bindings.js';
import { EXAMPLES, setUp, transpile } from '../support/examples.js';
import { describeWith, output, root, runC } from '../support/tools.js';

const VULKAN = `#include <stdio.h>
  #include <vulkan/vulkan.h>
  int main(void) {
    uint32_t version, count = 256;
    VkExtensionProperties all[256];
    vkEnumerateInstanceVersion(&version);
    printf("%u %u\\n", VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version));
    vkEnumerateInstanceExtensionProperties(NULL, &count, all);
    for (uint32_t i = 0; i < count; i++) printf("%s %u\\n", all[i].extensionName, all[i].specVersion);
    puts("CallError: vkEnumerateInstanceExtensionProperties failed: VK_ERROR_LAYER_NOT_PRESENT");
  }`;

/** For those whose output depends on the machine. */
const WITNESSES = {
  libgit2(cwd) {
    const repo = readdirSync(cwd).find((name) => name.startsWith('repo-'));
    const log = output('git', ['-C', repo, 'log', '--no-show-signature', '--format=%H %an %s'], { cwd });
    expect(log.replace(/^\w+ /gm, '')).to.equal('Tester Add b.txt\nTester Add a.txt\n');
    return log;
  },
  vulkan: () => runC(VULKAN, ['-lvulkan']),
};

for (const example of EXAMPLES) {
  describeWith(example.needs, `examples/${example.name}`, () => {
    it('type-checks and runs, with at most five corrections to the guessed rules', async () => {
      expect(Object.keys(example.corrections)).to.have.length.at.most(5);
      const cwd = setUp(example);
      const flags = ['--module', 'nodenext', '--types', 'node', '--typeRoots', join(root, 'node_modules/@types')];
      expect(typeCheck(cwd, ['main.ts'], [...flags, '--skipLibCheck'])).to.equal('');
      writeFileSync(join(cwd, 'main.js'), await transpile(example.program));
      const printed = output(process.execPath, ['main.js'], { cwd });
      expect(printed).to.equal(WITNESSES[example.name]?.(cwd) ?? example.read('output.txt'));
    });
  });
}

import * as vk from './bindings.mjs';

const version = vk.vkEnumerateInstanceVersion();
console.log(vk.VK_API_VERSION_MAJOR(version), vk.VK_API_VERSION_MINOR(version));
for (const { extensionName, specVersion } of vk.vkEnumerateInstanceExtensionProperties(null))
  console.log(`${extensionName} ${specVersion}`);
try {
  vk.vkEnumerateInstanceExtensionProperties('no such layer');
} catch (error) {
  console.log(String(error));
}

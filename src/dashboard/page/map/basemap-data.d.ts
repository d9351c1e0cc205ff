/** Made by scripts/build-basemap.js. */
declare module "basemap:atlas" {
  const squeezed: string;
  export default squeezed;
}

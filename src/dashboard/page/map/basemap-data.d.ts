/** Made by scripts/build-basemap.js. */
declare module "basemap:atlas" {
  const gzipped: string;
  export default gzipped;
}

/** The build loads these TopoJSON files as text. */
declare module "world-atlas/*" {
  const text: string;
  export default text;
}

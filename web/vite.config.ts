import { defineConfig } from "vite";

export default defineConfig({
  base: "./", // so that the site works from any sub-path
  worker: { format: "es" },
  build: { chunkSizeWarningLimit: 800 },
});

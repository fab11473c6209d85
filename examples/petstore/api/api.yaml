swagger: "2.0"
info:
  title: Pet store
  version: 1.0.0
  description: Keeps a list of pets in memory.
basePath: /api
consumes: [application/json]
produces: [application/json]
tags:
  - name: pets
    description: The animals in the store

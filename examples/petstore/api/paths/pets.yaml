/pets:
  get:
    operationId: listPets
    summary: List pets
    tags: [pets]
    x-oai-middleware:
      - file: pets
        handler: list
    parameters:
      - name: tags
        in: query
        description: Only pets with one of these tags
        type: array
        collectionFormat: csv
        items: { type: string }
      - name: limit
        in: query
        description: The most pets to list
        type: integer
        format: int32
        minimum: 1
        maximum: 100
        default: 20
    responses:
      200:
        description: The pets, in the order they were added
        schema:
          type: array
          items: { $ref: "#/definitions/Pet" }
      default:
        description: A failure
        schema: { $ref: "#/definitions/Error" }
  post:
    operationId: addPet
    summary: Add a pet
    tags: [pets]
    x-oai-middleware:
      - file: pets
        handler: add
    parameters:
      - name: pet
        in: body
        required: true
        schema: { $ref: "#/definitions/Pet" }
    responses:
      201:
        description: The pet, with its id
        schema: { $ref: "#/definitions/Pet" }
      default:
        description: A failure
        schema: { $ref: "#/definitions/Error" }

/pets/{id}:
  parameters:
    - name: id
      in: path
      required: true
      type: integer
      format: int64
  get:
    operationId: showPet
    summary: Show a pet
    tags: [pets]
    x-oai-middleware:
      - file: pets
        handler: show
    responses:
      200:
        description: The pet
        schema: { $ref: "#/definitions/Pet" }
      default:
        description: A failure
        schema: { $ref: "#/definitions/Error" }
  delete:
    operationId: removePet
    summary: Remove a pet
    tags: [pets]
    x-oai-middleware:
      - file: pets
        handler: remove
    responses:
      204:
        description: The pet is gone
      default:
        description: A failure
        schema: { $ref: "#/definitions/Error" }

Pet:
  type: object
  required: [id, name]
  properties:
    id: { type: integer, format: int64, readOnly: true }
    name: { type: string, minLength: 1, example: Biscuit }
    tag: { type: string, example: cat }

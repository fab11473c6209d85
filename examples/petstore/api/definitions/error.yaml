Error:
  type: object
  required: [code, message]
  properties:
    code: { type: integer }
    message: { type: string }
    details:
      type: array
      items:
        type: object
        properties:
          in: { type: string }
          path: { type: string }
          message: { type: string }

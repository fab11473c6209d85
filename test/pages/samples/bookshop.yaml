openapi: 3.1.0
info:
  title: Bookshop
  version: 2.4.0
  description: |
    Browse the catalogue, place orders and follow them to the door.
    Every answer is JSON, and every price is in **cents**. New here? [Get started](README.md).
  contact: { email: api@example.com }
servers:
  - url: /v2
security:
  - token: []
tags:
  - { name: Books, description: What the shop has on its shelves. }
  - { name: Orders, description: From the basket to the parcel. }
paths:
  /books:
    get:
      operationId: listBooks
      tags: [Books]
      summary: List books
      description: Newest first. See [paging](paging.md#cursors) for how to get the rest.
      security: []
      parameters:
        - name: q
          in: query
          description: Words from the title or the colophon.
          example: deep sea
          schema: { type: string, maxLength: 80 }
        - name: binding
          in: query
          description: Only books that are bound in one of these ways.
          schema: { type: array, items: { type: string, enum: [hardback, paperback, ebook] } }
        - name: limit
          in: query
          description: How many books make a page.
          schema: { type: integer, minimum: 1, maximum: 100, default: 20 }
      responses:
        "200":
          description: A page of books.
          headers:
            Link: { description: The address of the next page., schema: { type: string } }
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Book" } }
  /books/{isbn}:
    parameters:
      - $ref: "#/components/parameters/Isbn"
    get:
      operationId: showBook
      tags: [Books]
      summary: Show a book
      responses:
        "200":
          description: The book.
          content: { application/json: { schema: { $ref: "#/components/schemas/Book" } } }
        "404": { $ref: "#/components/responses/Problem" }
    patch:
      operationId: changeBook
      tags: [Books]
      summary: Change a book
      requestBody:
        content: { application/json: { schema: { $ref: "#/components/schemas/Book" } } }
      responses:
        "204": { description: The book was changed. }
  /books/{isbn}/cover:
    parameters:
      - $ref: "#/components/parameters/Isbn"
    put:
      operationId: uploadCover
      tags: [Books]
      summary: Upload a cover
      requestBody:
        content:
          multipart/form-data:
            schema:
              properties:
                image: { type: string, contentMediaType: image/png }
                caption: { type: string, example: First edition }
      responses:
        "204": { description: The cover was stored. }
  /shelves:
    get:
      operationId: listShelves
      tags: [Books]
      summary: List shelves
      deprecated: true
      responses:
        "200":
          description: The top shelf, with those inside it.
          content: { application/json: { schema: { $ref: "#/components/schemas/Shelf" } } }
  /customers/{customerId}/orders:
    post:
      operationId: placeOrder
      tags: [Orders]
      summary: Place an order
      description: |
        Reserves the books and charges the customer's card. The shop then reports each step
        through a [webhook](orders/webhooks.md).
      parameters:
        - name: customerId
          in: path
          required: true
          description: Who pays.
          example: 42
          schema: { type: integer }
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [items]
              properties:
                items:
                  type: array
                  description: What is in the basket.
                  items:
                    type: object
                    required: [isbn]
                    properties:
                      isbn: { type: string, description: The book., example: "9780000000002" }
                      copies: { type: integer, minimum: 1, default: 1 }
                delivery:
                  type: string
                  description: How the parcel travels.
                  enum: [post, courier, pickup]
      responses:
        "201":
          description: The order, waiting to be packed.
          content: { application/json: { schema: { $ref: "#/components/schemas/Order" } } }
        "402": { description: The card was declined. }
        "409": { $ref: "#/components/responses/Problem" }
  /orders/{id}:
    delete:
      operationId: cancelOrder
      tags: [Orders]
      summary: Cancel an order
      parameters:
        - { name: id, in: path, required: true, schema: { type: integer } }
      responses:
        "204": { description: The money is on its way back. }
components:
  securitySchemes:
    token: { type: http, scheme: bearer }
  parameters:
    Isbn:
      { name: isbn, in: path, required: true, example: "9780000000002", schema: { type: string } }
  responses:
    Problem:
      description: The request cannot be met.
      content:
        application/json:
          schema:
            properties:
              code: { type: integer }
              message: { type: string, description: What went wrong. }
  schemas:
    Book:
      type: object
      required: [isbn, title]
      properties:
        isbn: { type: string, readOnly: true, example: "9780000000002" }
        title: { type: string, example: Tide Tables }
        price: { type: integer, description: In cents., example: 1850 }
        shelf: { $ref: "#/components/schemas/Shelf" }
    Shelf:
      type: object
      description: A subject, which may have narrower ones inside it.
      properties:
        name: { type: string, example: Oceans }
        shelves: { type: array, items: { $ref: "#/components/schemas/Shelf" } }
    Order:
      type: object
      properties:
        id: { type: integer, example: 1007 }
        state: { type: string, enum: [paid, packed, shipped] }
        total: { type: integer, description: In cents., example: 1850 }
        placedAt: { type: string, format: date-time }
        tracking: { type: [string, "null"], description: Set once it has shipped., example: null }

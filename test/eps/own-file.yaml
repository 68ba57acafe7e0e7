# An invented file that the sandbox departs from in one way for each rule.
openapi: 3.0.3
info: { title: Settlements, version: "1" }
servers: [{ url: /eps }]
paths:
  /v1/purchasecontractrequests:
    post:
      requestBody:
        content: { application/json: { schema: { type: object, required: [loanCase] } } }
      responses:
        "201":
          description: Lacks a header and a member
          headers: { X-Trace: { required: true, schema: { type: string } } }
          content: { application/json: { schema: { type: object, required: [created] } } }
  /v1/purchasecontractrequests/{uid}:
    get:
      parameters: [{ name: uid, in: path, required: true, schema: { type: string } }]
      responses:
        "200":
          description: Another media type, and no 404 is listed
          content: { application/xml: {} }

interactions:
- request:
    body: '{"query":"when does the last ferry leave"}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '42'
      content-type:
      - application/json
      host:
      - 127.0.0.1:45349
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:45349/v1/search
  response:
    body:
      string: '{"request_id":"34ecc6fa-4368-41b3-9786-fa565c2c5ee5","session_id":"8cda1dc7-9dc1-4245-bca2-69f48a44901c","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":99,"reset_at":"2026-12-21T16:40:22Z"}},"search_id":"34a665d6-9859-458a-864d-446fa9619f4a","ranking":{"mode":"standard","ranker_version":"reranked_v1","score_scope":"response_local"},"results":[{"rank":1,"doc_id":"62cf7123-bb70-5234-899f-fcc42eab3cfe","canonical_url":"http://127.0.0.1:42591/ferry.html","source_url":"http://127.0.0.1:42591/ferry.html","title":"Ferry","snippet":"The
        last ferry leaves at 22:40. Bicycles travel free.","score":{"value":0.6587},"metadata":{"first_seen_at":"2026-12-21T16:40:21Z","last_seen_at":"2026-12-21T16:40:21Z","last_crawled_at":"2026-12-21T16:40:21Z","extracted_at":"2026-12-21T16:40:21Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605"},"passages":[{"passage_id":"555d5a00-f383-50f4-86c5-ccacd630cfad","doc_id":"62cf7123-bb70-5234-899f-fcc42eab3cfe","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}]}],"warnings":[],"truncated":false,"usage":{"requests":1,"bytes_returned":1244,"approx_tokens":311}}'
    headers:
      content-length:
      - '1244'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:21 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '99'
      x-ratelimit-reset:
      - '2026-12-21T16:40:22Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"62cf7123-bb70-5234-899f-fcc42eab3cfe","query":"bicycles","content":{"selection":"query_relevant"}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '109'
      content-type:
      - application/json
      host:
      - 127.0.0.1:45349
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:45349/v1/document
  response:
    body:
      string: '{"request_id":"5d5cd2fd-6500-430e-b647-a9cf75998844","session_id":"daaf3675-58b0-40a3-b47c-33ac8a526f42","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":98,"reset_at":"2026-12-21T16:40:22Z"}},"doc":{"doc_id":"62cf7123-bb70-5234-899f-fcc42eab3cfe","canonical_url":"http://127.0.0.1:42591/ferry.html","source_url":"http://127.0.0.1:42591/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:21Z","last_seen_at":"2026-12-21T16:40:21Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"c4455dea-dc67-5d77-9fb8-2f16ce4d7eb2"},"provenance":{"capture_id":"c4455dea-dc67-5d77-9fb8-2f16ce4d7eb2","capture_time":"2026-12-21T16:40:21Z"},"warnings":[],"capture_history":[{"capture_id":"c4455dea-dc67-5d77-9fb8-2f16ce4d7eb2","capture_time":"2026-12-21T16:40:21Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","content_format":"markdown"}],"content":{"selection":"query_relevant","format":"markdown","text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","truncated":false,"char_count":62,"start_char":0},"passages":[{"passage_id":"555d5a00-f383-50f4-86c5-ccacd630cfad","doc_id":"62cf7123-bb70-5234-899f-fcc42eab3cfe","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}],"usage":{"requests":1,"bytes_returned":1485,"approx_tokens":372}}'
    headers:
      content-length:
      - '1485'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:21 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '98'
      x-ratelimit-reset:
      - '2026-12-21T16:40:22Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"event_type":"result_helpful","doc_id":"62cf7123-bb70-5234-899f-fcc42eab3cfe","search_id":"34a665d6-9859-458a-864d-446fa9619f4a","rank":1}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '139'
      content-type:
      - application/json
      host:
      - 127.0.0.1:45349
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:45349/v1/feedback
  response:
    body:
      string: '{"request_id":"45e4e242-0f25-4adb-ab91-ce810e5bcb4f","session_id":"70186159-826e-4719-b6fd-1e0f5a96ac3c","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":97,"reset_at":"2026-12-21T16:40:22Z"}},"feedback_id":"c9897e89-46fc-4757-a753-3e27efdce774","accepted":true,"usage":{"requests":1,"bytes_returned":345,"approx_tokens":87}}'
    headers:
      content-length:
      - '345'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:21 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '97'
      x-ratelimit-reset:
      - '2026-12-21T16:40:22Z'
    status:
      code: 200
      message: OK
version: 1

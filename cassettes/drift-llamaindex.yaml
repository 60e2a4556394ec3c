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
      - 127.0.0.1:40761
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:40761/v1/search
  response:
    body:
      string: '{"request_id":"46e224fb-e8be-45dd-8e34-bed8b55d8963","session_id":"314f5df6-e4b2-4e38-979a-99ba601959fb","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":99,"reset_at":"2026-12-21T16:40:25Z"}},"search_id":"295e8fb9-0cc0-429a-873d-a5c8ecf02126","ranking":{"mode":"standard","ranker_version":"reranked_v1","score_scope":"response_local"},"results":[{"rank":1,"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","canonical_url":"http://127.0.0.1:43985/ferry.html","source_url":"http://127.0.0.1:43985/ferry.html","title":"Ferry","snippet":"The
        last ferry leaves at 22:40. Bicycles travel free.","score":{"value":0.6587},"metadata":{"first_seen_at":"2026-12-21T16:40:24Z","last_seen_at":"2026-12-21T16:40:24Z","last_crawled_at":"2026-12-21T16:40:24Z","extracted_at":"2026-12-21T16:40:24Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605"},"passages":[{"passage_id":"48228777-c773-5afe-a376-91057c91a89a","doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}]}],"warnings":[],"truncated":false,"usage":{"requests":1,"bytes_returned":1244,"approx_tokens":311}}'
    headers:
      content-length:
      - '1244'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:24 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '99'
      x-ratelimit-reset:
      - '2026-12-21T16:40:25Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","include":["metadata","content"],"content":{"selection":"full_document","format":"markdown","max_chars":1000000}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '162'
      content-type:
      - application/json
      host:
      - 127.0.0.1:40761
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:40761/v1/document
  response:
    body:
      string: '{"request_id":"93f3d04f-32ea-41f3-b03c-3de6705a538d","session_id":"1443b4da-841e-4430-90ed-916207a6c36b","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":98,"reset_at":"2026-12-21T16:40:25Z"}},"doc":{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","canonical_url":"http://127.0.0.1:43985/ferry.html","source_url":"http://127.0.0.1:43985/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:24Z","last_seen_at":"2026-12-21T16:40:24Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"bf9235be-2209-5d00-9f0f-ca1413522207"},"provenance":{"capture_id":"bf9235be-2209-5d00-9f0f-ca1413522207","capture_time":"2026-12-21T16:40:24Z"},"warnings":[],"content":{"selection":"full_document","format":"markdown","text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.\n","truncated":false,"char_count":63,"start_char":0},"usage":{"requests":1,"bytes_returned":1003,"approx_tokens":251}}'
    headers:
      content-length:
      - '1003'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:24 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '98'
      x-ratelimit-reset:
      - '2026-12-21T16:40:25Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","include":["metadata","content"],"content":{"selection":"full_document","format":"markdown","max_chars":1000000}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '162'
      content-type:
      - application/json
      host:
      - 127.0.0.1:40761
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:40761/v1/document
  response:
    body:
      string: '{"request_id":"de36f9dc-ac54-4376-afce-6a9acfe2ffba","session_id":"a61c6a0d-9d15-4b81-abd3-3b626a8bace2","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":97,"reset_at":"2026-12-21T16:40:25Z"}},"doc":{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","canonical_url":"http://127.0.0.1:43985/ferry.html","source_url":"http://127.0.0.1:43985/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:24Z","last_seen_at":"2026-12-21T16:40:24Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"bf9235be-2209-5d00-9f0f-ca1413522207"},"provenance":{"capture_id":"bf9235be-2209-5d00-9f0f-ca1413522207","capture_time":"2026-12-21T16:40:24Z"},"warnings":[],"content":{"selection":"full_document","format":"markdown","text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.\n","truncated":false,"char_count":63,"start_char":0},"usage":{"requests":1,"bytes_returned":1003,"approx_tokens":251}}'
    headers:
      content-length:
      - '1003'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:24 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '97'
      x-ratelimit-reset:
      - '2026-12-21T16:40:25Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","include":["metadata"],"content":{"selection":"none"}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '103'
      content-type:
      - application/json
      host:
      - 127.0.0.1:40761
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:40761/v1/document
  response:
    body:
      string: '{"request_id":"870485f6-f4bd-4297-b059-d9734eaf9a93","session_id":"4cdbbc49-7022-4f3f-b0b9-186e66f6aeab","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":96,"reset_at":"2026-12-21T16:40:25Z"}},"doc":{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","canonical_url":"http://127.0.0.1:43985/ferry.html","source_url":"http://127.0.0.1:43985/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:24Z","last_seen_at":"2026-12-21T16:40:24Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"bf9235be-2209-5d00-9f0f-ca1413522207"},"provenance":{"capture_id":"bf9235be-2209-5d00-9f0f-ca1413522207","capture_time":"2026-12-21T16:40:24Z"},"warnings":[],"usage":{"requests":1,"bytes_returned":817,"approx_tokens":205}}'
    headers:
      content-length:
      - '817'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:24 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '96'
      x-ratelimit-reset:
      - '2026-12-21T16:40:25Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","include":["metadata"],"content":{"selection":"none"}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '103'
      content-type:
      - application/json
      host:
      - 127.0.0.1:40761
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:40761/v1/document
  response:
    body:
      string: '{"request_id":"9df9fa7d-bb1a-470f-9d27-a242bdcae94e","session_id":"02e6954e-ac02-473d-8e31-487e498af319","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":95,"reset_at":"2026-12-21T16:40:25Z"}},"doc":{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","canonical_url":"http://127.0.0.1:43985/ferry.html","source_url":"http://127.0.0.1:43985/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:24Z","last_seen_at":"2026-12-21T16:40:24Z","headings":["Ferry"],"content_digest":"sha256:c6f12076b77017c778f8b423eb80b00a5408a34a205c4825c1d2cc95e6598394","latest_capture_id":"c1b008cf-0d3d-5dbd-8b87-8ca5cf6019eb"},"provenance":{"capture_id":"c1b008cf-0d3d-5dbd-8b87-8ca5cf6019eb","capture_time":"2026-12-21T16:40:24Z"},"warnings":[],"usage":{"requests":1,"bytes_returned":817,"approx_tokens":205}}'
    headers:
      content-length:
      - '817'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:24 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '95'
      x-ratelimit-reset:
      - '2026-12-21T16:40:25Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","include":["metadata","content"],"content":{"selection":"full_document","format":"markdown","max_chars":1000000}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '162'
      content-type:
      - application/json
      host:
      - 127.0.0.1:40761
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:40761/v1/document
  response:
    body:
      string: '{"request_id":"c57c2a7b-705f-48ed-a889-b62877dc6ccb","session_id":"ea483fa7-b009-4af5-85d6-51f7febb7dbb","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":94,"reset_at":"2026-12-21T16:40:25Z"}},"doc":{"doc_id":"dfb3baa9-a047-57d8-a2e7-8fabe6866b9c","canonical_url":"http://127.0.0.1:43985/ferry.html","source_url":"http://127.0.0.1:43985/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:24Z","last_seen_at":"2026-12-21T16:40:24Z","headings":["Ferry"],"content_digest":"sha256:c6f12076b77017c778f8b423eb80b00a5408a34a205c4825c1d2cc95e6598394","latest_capture_id":"c1b008cf-0d3d-5dbd-8b87-8ca5cf6019eb"},"provenance":{"capture_id":"c1b008cf-0d3d-5dbd-8b87-8ca5cf6019eb","capture_time":"2026-12-21T16:40:24Z"},"warnings":[],"content":{"selection":"full_document","format":"markdown","text":"#
        Ferry\n\nThe last ferry leaves at 21:40. Bicycles travel free.\n","truncated":false,"char_count":63,"start_char":0},"usage":{"requests":1,"bytes_returned":1003,"approx_tokens":251}}'
    headers:
      content-length:
      - '1003'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:24 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '94'
      x-ratelimit-reset:
      - '2026-12-21T16:40:25Z'
    status:
      code: 200
      message: OK
version: 1

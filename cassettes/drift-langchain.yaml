interactions:
- request:
    body: '{"query":"when does the last ferry leave","max_results":1,"response":{"verbosity":"full"}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '90'
      content-type:
      - application/json
      host:
      - 127.0.0.1:43389
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43389/v1/search
  response:
    body:
      string: '{"request_id":"464dd4af-a15f-48ef-9ed3-a624ac40894b","session_id":"d7503af5-a377-47da-9499-2fc6490b93f8","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":99,"reset_at":"2026-12-21T16:40:24Z"}},"search_id":"3b592ee2-e6b7-4c10-8160-49d717162bc7","ranking":{"mode":"standard","ranker_version":"reranked_v1","score_scope":"response_local"},"results":[{"rank":1,"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","canonical_url":"http://127.0.0.1:43773/ferry.html","source_url":"http://127.0.0.1:43773/ferry.html","title":"Ferry","snippet":"The
        last ferry leaves at 22:40. Bicycles travel free.","score":{"value":0.6587},"metadata":{"first_seen_at":"2026-12-21T16:40:23Z","last_seen_at":"2026-12-21T16:40:23Z","last_crawled_at":"2026-12-21T16:40:23Z","extracted_at":"2026-12-21T16:40:23Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605"},"provenance":{"capture_id":"de588968-e8c3-5d01-b631-c4be1da26e99","capture_time":"2026-12-21T16:40:23Z"},"passages":[{"passage_id":"10c6b2cd-b638-5277-a2da-6012fb93121e","doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}]}],"warnings":[],"truncated":false,"usage":{"requests":1,"bytes_returned":1349,"approx_tokens":338}}'
    headers:
      content-length:
      - '1349'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:23 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '99'
      x-ratelimit-reset:
      - '2026-12-21T16:40:24Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","include":["metadata","content"],"content":{"selection":"full_document","format":"markdown","max_chars":1000000}}'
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
      - 127.0.0.1:43389
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43389/v1/document
  response:
    body:
      string: '{"request_id":"d6b45154-9aab-4e20-91cd-9bffa5886707","session_id":"c63e0beb-a18b-4d2d-855d-d248aba4a8b1","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":98,"reset_at":"2026-12-21T16:40:24Z"}},"doc":{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","canonical_url":"http://127.0.0.1:43773/ferry.html","source_url":"http://127.0.0.1:43773/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:23Z","last_seen_at":"2026-12-21T16:40:23Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"de588968-e8c3-5d01-b631-c4be1da26e99"},"provenance":{"capture_id":"de588968-e8c3-5d01-b631-c4be1da26e99","capture_time":"2026-12-21T16:40:23Z"},"warnings":[],"content":{"selection":"full_document","format":"markdown","text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.\n","truncated":false,"char_count":63,"start_char":0},"usage":{"requests":1,"bytes_returned":1003,"approx_tokens":251}}'
    headers:
      content-length:
      - '1003'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:23 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '98'
      x-ratelimit-reset:
      - '2026-12-21T16:40:24Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","include":["metadata"],"content":{"selection":"none"}}'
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
      - 127.0.0.1:43389
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43389/v1/document
  response:
    body:
      string: '{"request_id":"a4d303b1-f7a6-4263-81dc-08023511749d","session_id":"8cfc1197-0f46-4e8d-bea7-52b3276db21a","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":97,"reset_at":"2026-12-21T16:40:24Z"}},"doc":{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","canonical_url":"http://127.0.0.1:43773/ferry.html","source_url":"http://127.0.0.1:43773/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:23Z","last_seen_at":"2026-12-21T16:40:23Z","headings":["Ferry"],"content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605","latest_capture_id":"de588968-e8c3-5d01-b631-c4be1da26e99"},"provenance":{"capture_id":"de588968-e8c3-5d01-b631-c4be1da26e99","capture_time":"2026-12-21T16:40:23Z"},"warnings":[],"usage":{"requests":1,"bytes_returned":817,"approx_tokens":205}}'
    headers:
      content-length:
      - '817'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:23 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '97'
      x-ratelimit-reset:
      - '2026-12-21T16:40:24Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","include":["metadata"],"content":{"selection":"none"}}'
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
      - 127.0.0.1:43389
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43389/v1/document
  response:
    body:
      string: '{"request_id":"016e6006-9206-4a15-ae73-38d84f6514ec","session_id":"f79de82e-b673-41de-9f49-eebf009bb2e7","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":96,"reset_at":"2026-12-21T16:40:24Z"}},"doc":{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","canonical_url":"http://127.0.0.1:43773/ferry.html","source_url":"http://127.0.0.1:43773/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:23Z","last_seen_at":"2026-12-21T16:40:23Z","headings":["Ferry"],"content_digest":"sha256:c6f12076b77017c778f8b423eb80b00a5408a34a205c4825c1d2cc95e6598394","latest_capture_id":"2d931de0-00ca-5602-a608-febf39238260"},"provenance":{"capture_id":"2d931de0-00ca-5602-a608-febf39238260","capture_time":"2026-12-21T16:40:23Z"},"warnings":[],"usage":{"requests":1,"bytes_returned":817,"approx_tokens":205}}'
    headers:
      content-length:
      - '817'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:23 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '96'
      x-ratelimit-reset:
      - '2026-12-21T16:40:24Z'
    status:
      code: 200
      message: OK
- request:
    body: '{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","include":["metadata","content"],"content":{"selection":"full_document","format":"markdown","max_chars":1000000}}'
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
      - 127.0.0.1:43389
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:43389/v1/document
  response:
    body:
      string: '{"request_id":"a712fecd-13e2-4816-8e3f-b7b25f45f81a","session_id":"1644f341-1eda-4475-91b6-29e2ee917a0d","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":95,"reset_at":"2026-12-21T16:40:24Z"}},"doc":{"doc_id":"3f0d2e0a-08b4-5847-854e-064558035872","canonical_url":"http://127.0.0.1:43773/ferry.html","source_url":"http://127.0.0.1:43773/ferry.html","title":"Ferry","first_seen_at":"2026-12-21T16:40:23Z","last_seen_at":"2026-12-21T16:40:23Z","headings":["Ferry"],"content_digest":"sha256:c6f12076b77017c778f8b423eb80b00a5408a34a205c4825c1d2cc95e6598394","latest_capture_id":"2d931de0-00ca-5602-a608-febf39238260"},"provenance":{"capture_id":"2d931de0-00ca-5602-a608-febf39238260","capture_time":"2026-12-21T16:40:23Z"},"warnings":[],"content":{"selection":"full_document","format":"markdown","text":"#
        Ferry\n\nThe last ferry leaves at 21:40. Bicycles travel free.\n","truncated":false,"char_count":63,"start_char":0},"usage":{"requests":1,"bytes_returned":1003,"approx_tokens":251}}'
    headers:
      content-length:
      - '1003'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:23 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '95'
      x-ratelimit-reset:
      - '2026-12-21T16:40:24Z'
    status:
      code: 200
      message: OK
version: 1

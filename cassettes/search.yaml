interactions:
- request:
    body: '{"query":"when does the last ferry leave","response":{"verbosity":"full"}}'
    headers:
      accept:
      - application/json
      accept-encoding:
      - gzip
      content-length:
      - '74'
      content-type:
      - application/json
      host:
      - 127.0.0.1:40735
      user-agent:
      - caesar-agent
    method: POST
    uri: http://127.0.0.1:40735/v1/search
  response:
    body:
      string: '{"request_id":"3cc4d0b4-dee3-4ea0-a2e8-f664d6dc2bdc","session_id":"62b5b12f-b830-4f42-8894-9d30c2f9b293","access":{"tier":"api_key","rate_limit":{"limit_rps":100,"remaining":99,"reset_at":"2026-12-21T16:40:21Z"}},"search_id":"347d3c78-38e7-414d-a13a-1daf890611ef","ranking":{"mode":"standard","ranker_version":"reranked_v1","score_scope":"response_local"},"results":[{"rank":1,"doc_id":"63fda97b-9a7d-53db-be55-abcbc4c1fcef","canonical_url":"http://127.0.0.1:46205/ferry.html","source_url":"http://127.0.0.1:46205/ferry.html","title":"Ferry","snippet":"The
        last ferry leaves at 22:40. Bicycles travel free.","score":{"value":0.6587},"metadata":{"first_seen_at":"2026-12-21T16:40:18Z","last_seen_at":"2026-12-21T16:40:18Z","last_crawled_at":"2026-12-21T16:40:18Z","extracted_at":"2026-12-21T16:40:18Z","content_digest":"sha256:7122d2d5f613e26f285218b31e874fa8851a25930075336a0500c442f0e9c605"},"provenance":{"capture_id":"27f81543-adee-5ddb-9f4f-5cb667b4fe6b","capture_time":"2026-12-21T16:40:18Z"},"passages":[{"passage_id":"70bb1580-9d20-59cb-b170-4d825f2eb902","doc_id":"63fda97b-9a7d-53db-be55-abcbc4c1fcef","ordinal":1,"text":"#
        Ferry\n\nThe last ferry leaves at 22:40. Bicycles travel free.","section_heading":"Ferry","section_path":["Ferry"]}]}],"warnings":[],"truncated":false,"usage":{"requests":1,"bytes_returned":1349,"approx_tokens":338}}'
    headers:
      content-length:
      - '1349'
      content-type:
      - application/json
      date:
      - Mon, 21 Dec 2026 16:40:20 GMT
      x-ratelimit-limit-rps:
      - '100'
      x-ratelimit-remaining:
      - '99'
      x-ratelimit-reset:
      - '2026-12-21T16:40:21Z'
    status:
      code: 200
      message: OK
version: 1

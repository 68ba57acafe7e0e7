# Start with `kubectl create -f kubernetes-job.yaml`. It needs Kubernetes 1.29, the image of the Dockerfile beside it,
# a Secret with each ${NAME} in the target files, and a ReadWriteMany claim.
apiVersion: batch/v1
kind: Job
metadata:
  generateName: conformance-
spec:
  completionMode: Indexed
  # Index 0 merges, and 1 to SHARDS test. Keep both numbers at SHARDS + 1.
  completions: 4
  parallelism: 4
  # A failed index fails the Job, but does not stop the others.
  backoffLimitPerIndex: 0
  ttlSecondsAfterFinished: 604800
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
      volumes:
        - name: data
          persistentVolumeClaim:
            claimName: conformance
      containers:
        - name: conformance
          image: registry.example/conformance:latest
          volumeMounts:
            - name: data
              mountPath: /data
          envFrom:
            - secretRef:
                name: conformance
          env:
            - name: SHARDS
              value: "3"
            - name: WAIT_SECONDS
              value: "7200"
            - name: DATA
              value: /data
            - name: RUN
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['batch.kubernetes.io/controller-uid']
          command: [sh, -euc]
          args:
            - |
              # A folder for each Job, so that an earlier run's shard cannot stand in for a missing one.
              shards="$DATA/shards/$RUN"
              mkdir -p "$shards" "$DATA/reports"

              if [ "$JOB_COMPLETION_INDEX" -gt 0 ]; then
                trap 'touch "$shards/$JOB_COMPLETION_INDEX.ended"' EXIT
                seed=$(echo "$RUN" | cksum | cut -d " " -f 1)
                # Exit codes 1 and 3 are verdicts, which merge gives again for the whole.
                psd2-conformance run targets/ --shard "$JOB_COMPLETION_INDEX/$SHARDS" --seed "$seed" \
                  --report har --out "$shards/$JOB_COMPLETION_INDEX" || case $? in 1 | 3) ;; *) exit 2 ;; esac
                exit 0
              fi

              deadline=$(($(date +%s) + WAIT_SECONDS))
              for index in $(seq "$SHARDS"); do
                until [ -e "$shards/$index.ended" ] || [ "$(date +%s)" -ge "$deadline" ]; do sleep 2; done
              done
              # Should the merge fail, the last run's reports must not pass for this one's.
              find "$DATA/reports" -type f ! -name allure-history.jsonl -delete
              status=0
              psd2-conformance merge "$shards" --out "$DATA/reports" || status=$?
              [ "$status" -eq 2 ] || rm -r "$shards"
              exit "$status"

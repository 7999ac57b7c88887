# Three silos and two gateways on PostgreSQL. docs/deployment.md says how to make the secret that they read.
# Put your own build of the Dockerfile in place of the image. A test runs these commands and settings as processes.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bidorleans-silo
spec:
  replicas: 3
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app: bidorleans, role: silo }
  template:
    metadata:
      labels: { app: bidorleans, role: silo }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        # The image's user "app". Kubernetes cannot tell from a name that it is not root.
        runAsUser: 1654
        runAsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: bidorleans, role: silo }
      containers:
        - name: silo
          image: bidorleans:0.4.0
          command: [bidorleans-silo]
          env:
            - name: BidOrleans__SiloAddress
              valueFrom: { fieldRef: { fieldPath: status.podIP } }
            - name: BidOrleans__Postgres
              valueFrom: { secretKeyRef: { name: bidorleans, key: postgres } }
            - name: BidOrleans__TicketKey
              valueFrom: { secretKeyRef: { name: bidorleans, key: ticket-key } }
            # A silo's HTTP port is for probes and metrics, so its only key is a reader's.
            - name: BidOrleans__Keys__monitor__Key
              valueFrom: { secretKeyRef: { name: bidorleans, key: monitor-key } }
            - { name: BidOrleans__Keys__monitor__Role, value: reader }
            - { name: BidOrleans__DrainSeconds, value: "3" }
            - { name: DOTNET_URLS, value: "http://0.0.0.0:5080" }
          ports:
            - { name: http, containerPort: 5080 }
            - { name: silos, containerPort: 11111 }
            - { name: clients, containerPort: 30000 }
          # A silo listens only once it has joined, which waits for dead silos to be voted out.
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            requests: { cpu: "1", memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: bidorleans-gateway
spec:
  replicas: 2
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels: { app: bidorleans, role: gateway }
  template:
    metadata:
      labels: { app: bidorleans, role: gateway }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app: bidorleans, role: gateway }
      containers:
        - name: gateway
          image: bidorleans:0.4.0
          command: [bidorleans, gateway]
          env:
            - name: BidOrleans__Postgres
              valueFrom: { secretKeyRef: { name: bidorleans, key: postgres } }
            - name: BidOrleans__PublicUrl
              valueFrom: { secretKeyRef: { name: bidorleans, key: public-url, optional: true } }
            - name: BidOrleans__Keys__admin__Key
              valueFrom: { secretKeyRef: { name: bidorleans, key: admin-key } }
            - name: BidOrleans__Keys__bidder__Key
              valueFrom: { secretKeyRef: { name: bidorleans, key: bidder-key } }
            - name: BidOrleans__Keys__monitor__Key
              valueFrom: { secretKeyRef: { name: bidorleans, key: monitor-key } }
            - { name: BidOrleans__Keys__admin__Role, value: admin }
            - { name: BidOrleans__Keys__monitor__Role, value: reader }
            # Long enough for the service to stop sending to a pod that is ending.
            - { name: BidOrleans__DrainSeconds, value: "10" }
            - { name: DOTNET_URLS, value: "http://0.0.0.0:5080" }
            - { name: BidOrleans__GrpcUrls, value: "http://0.0.0.0:5090" }
            - { name: DOTNET_TC_QuickJit, value: "1" }
          ports:
            - { name: http, containerPort: 5080 }
            - { name: grpc, containerPort: 5090 }
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          # While the silos are down, a gateway that can fall back stays in the service.
          readinessProbe:
            httpGet: { path: /health/serving, port: http }
            periodSeconds: 2
            timeoutSeconds: 2
          resources:
            requests: { cpu: "1", memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: bidorleans
spec:
  selector: { app: bidorleans, role: gateway }
  ports:
    - { name: http, port: 5080, targetPort: http }
    - { name: grpc, port: 5090, targetPort: grpc, appProtocol: kubernetes.io/h2c }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: bidorleans-silo
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: bidorleans, role: silo }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: bidorleans-gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: bidorleans, role: gateway }
---
# Orleans' ports admit only a process that can read the database, and this keeps other pods from trying. Give a pod
# that uses the .NET client the label "app: bidorleans" to let it in.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: bidorleans-silo
spec:
  podSelector:
    matchLabels: { app: bidorleans, role: silo }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: http }]
    - ports: [{ port: silos }, { port: clients }]
      from:
        - podSelector:
            matchLabels: { app: bidorleans }

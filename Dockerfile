FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish silo -c Release -o /out/silo && dotnet publish client -c Release -o /out/cli

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# For the health checks, and for the time zones of daily budgets.
RUN apt-get update && apt-get install -y --no-install-recommends curl tzdata && rm -rf /var/lib/apt/lists/*
COPY --from=build /out /opt/bidorleans
ENV PATH="/opt/bidorleans/silo:/opt/bidorleans/cli:${PATH}" ASPNETCORE_HTTP_PORTS=""
USER app
WORKDIR /home/app
CMD ["bidorleans-silo"]

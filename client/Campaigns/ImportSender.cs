using System.Net;
using System.Text.Json.Nodes;
using BidOrleans.Evaluation.Logs;
using BidOrleans.Gateway;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Cli.Campaigns;

/// <summary>Sends a log's rows to their campaigns, in order and in chunks that each fit one request.</summary>
internal sealed class ImportSender(GatewayApi api, bool cpm, CancellationToken cancellation)
{
    private const int ChunkCells = 10_000;
    private const int ChunkCharacters = Wire.MaxBodyBytes / 12;

    /// <summary>When the chunks of all campaigns together hold this many rows, every one is sent.</summary>
    private const int MaxHeldRows = 100_000;
    private const int FieldsPerRow = 5;
    private const int Attempts = 10;

    private readonly Dictionary<ImportPart, Chunk> chunks = [];
    private int heldRows;
    private long accepted;

    /// <summary>Whether a campaign has every row of a part. A campaign refuses to go on from a row that it has not reached.</summary>
    public async Task<bool> HasAllAsync(ImportPart part)
    {
        foreach (var importId in (string[])[part.Id, part.FormatOneId])
        {
            try
            {
                await PostAsync(part.Campaign, importId, firstRow: part.Rows, rows: []);
                return true;
            }
            catch (UsageException refusal) when (refusal.Status == HttpStatusCode.Conflict)
            {
                // It does not have them under this id.
            }
        }

        return false;
    }

    /// <summary>Returns how many rows were new.</summary>
    public async Task<long> SendAsync(AuctionLog log, ImportPlan plan, Action<long> progress)
    {
        var read = 0L;
        foreach (var row in log.Read())
        {
            progress(++read);
            var part = plan.PartOf(row);
            if (part.IsThere)
                continue;
            if (!chunks.TryGetValue(part, out var chunk))
                chunks[part] = chunk = new(part);
            chunk.Add(row, log.Columns);
            heldRows++;

            if (chunk.IsFull)
                await FlushAsync(chunk);
            foreach (var other in heldRows < MaxHeldRows ? [] : chunks.Values.Where(other => other.Rows.Count > 0))
                await FlushAsync(other);
        }

        return accepted;
    }

    private async Task FlushAsync(Chunk chunk)
    {
        accepted += (await PostAsync(chunk.Part.Campaign, chunk.Part.Id, chunk.FirstRow, chunk.Rows)).Accepted;
        heldRows -= chunk.Rows.Count;
        chunk.StartNext();
    }

    private async Task<ImportReceipt> PostAsync(string campaign, string importId, long firstRow, List<JsonObject> rows)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var body = GatewayApi.Body(
                    new
                    {
                        importId,
                        firstRow,
                        cpm,
                        rows,
                    }
                );
                return await api.AskAsync<ImportReceipt>(HttpMethod.Post, $"/{campaign}/import", body, cancellation);
            }
            catch (HttpRequestException busy)
                when (attempt < Attempts
                    && busy.StatusCode is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable
                )
            {
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
        }
    }

    private sealed class Chunk(ImportPart part)
    {
        private int cells;
        private int characters;

        public ImportPart Part => part;

        public long FirstRow { get; private set; }

        public List<JsonObject> Rows { get; } = [];

        public bool IsFull =>
            cells >= ChunkCells || characters >= ChunkCharacters || FirstRow + Rows.Count == part.Rows;

        public void Add(AuctionRow row, IReadOnlyList<string> columns)
        {
            var json = GatewayApi.ToJson(row, columns);
            json["bid"] = row.Past!.Value.Bid;
            json["won"] = row.Past.Value.Won;
            json["minToWin"] = double.IsNaN(row.MinToWin) ? null : row.MinToWin;
            Rows.Add(json);
            cells += FieldsPerRow + row.Cells.Length;
            characters += row.Cells.Sum(cell => columns[cell.Column].Length + (cell.Category?.Length ?? 0));
        }

        public void StartNext()
        {
            FirstRow += Rows.Count;
            Rows.Clear();
            cells = 0;
            characters = 0;
        }
    }
}

using System.Net;
using System.Security.Cryptography;
using System.Text;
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
    private long repeats;

    /// <summary>Finds how much of a part its campaign has, under any id that a release may have sent it by.</summary>
    public async Task LocateAsync(ImportPart part)
    {
        var delivered = 0L;
        foreach (var importId in part.EarlierIds)
            delivered = Math.Max(delivered, await RowsUnderAsync(part, importId));
        part.StartAfter(delivered);
        if (part.Id == part.RestId)
            part.StartAfter(Math.Max(delivered, await RowsUnderAsync(part, part.WholeId)));

        // Rows that were first read with their repeats dropped cannot be numbered now, and must not count twice.
        part.IsThere =
            part.RowsToSend == 0
            || await HasAsync(part, part.Id, part.RowsToSend)
            || (part.Id != part.RestId && await HasAsync(part, part.RestId, rows: 1));
    }

    /// <summary>Returns how many rows were new, and how many another import had brought.</summary>
    public async Task<(long Accepted, long Repeats)> SendAsync(AuctionLog log, ImportPlan plan, Action<long> progress)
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
            if (chunk.Seen++ < part.SentBefore)
                continue;
            chunk.Add(row, log.Columns);
            heldRows++;

            if (chunk.IsFull)
                await FlushAsync(chunk);
            foreach (var other in heldRows < MaxHeldRows ? [] : chunks.Values.Where(other => other.Rows.Count > 0))
                await FlushAsync(other);
        }

        return (accepted, repeats);
    }

    /// <summary>A campaign refuses to go on from a row that it has not reached.</summary>
    private async Task<bool> HasAsync(ImportPart part, string importId, long rows)
    {
        try
        {
            await PostAsync(part.Campaign, importId, firstRow: rows, rows: []);
            return true;
        }
        catch (UsageException refusal) when (refusal.Status == HttpStatusCode.Conflict)
        {
            return false;
        }
    }

    private async Task<long> RowsUnderAsync(ImportPart part, string importId)
    {
        if (!await HasAsync(part, importId, rows: 1))
            return 0;
        var least = 1L;
        var most = part.DeliveredRows;
        while (least < most)
        {
            var middle = (least + most + 1) / 2;
            if (await HasAsync(part, importId, middle))
                least = middle;
            else
                most = middle - 1;
        }

        return least;
    }

    private async Task FlushAsync(Chunk chunk)
    {
        var receipt = await PostAsync(chunk.Part.Campaign, chunk.Part.Id, chunk.FirstRow, chunk.Rows);
        accepted += receipt.Accepted;
        repeats += receipt.Repeats;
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

        /// <summary>How many of the part's rows have been read.</summary>
        public long Seen { get; set; }

        public long FirstRow { get; private set; }

        public List<JsonObject> Rows { get; } = [];

        public bool IsFull =>
            cells >= ChunkCells || characters >= ChunkCharacters || FirstRow + Rows.Count == part.RowsToSend;

        public void Add(AuctionRow row, IReadOnlyList<string> columns)
        {
            var json = GatewayApi.ToJson(row, columns);
            json["bid"] = row.Past!.Value.Bid;
            json["won"] = row.Past.Value.Won;
            json["minToWin"] = double.IsNaN(row.MinToWin) ? null : row.MinToWin;
            if (row.AuctionId is { } id)
                json["auctionId"] = id.Length <= Wire.MaxAuctionIdLength ? id : DigestOf(id);
            Rows.Add(json);
            characters += row.AuctionId?.Length ?? 0;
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

        private static string DigestOf(string id) => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(id)));
    }
}

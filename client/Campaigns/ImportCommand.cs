using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using BidOrleans.Evaluation.Logs;
using BidOrleans.Gateway.Archive;
using BidOrleans.Gateway.Http;

namespace BidOrleans.Cli.Campaigns;

internal static class ImportCommand
{
    private const int ChunkCells = 10_000;
    private const int ChunkCharacters = RequestBody.MaxBytes / 12;

    public static Command Create()
    {
        var path = new Argument<string>("FILE")
        {
            Description = "A log with value, bid, won and, if known, min_to_win; or an export. - is standard input.",
        };
        var reading = new LogFlags(pastBids: true);
        var cpm = Flags.Switch(
            "--cpm",
            "Prices are for a thousand impressions, as in OpenRTB, so a win adds a thousandth of its bid to the spend."
        );
        var command = new ExampleCommand(
            "import",
            "Warm a campaign up from past bids, or create one from an export. Importing a file twice counts it once.",
            "campaign import spring-sale past-bids.csv --category site_id",
            "campaign import spring-sale spring-sale.jsonl.gz"
        )
        {
            path,
        };
        return CampaignCommand.OnOne(command.With([.. reading.All, cpm]), async call =>
        {
            using var file = LogFile.Open(call.Given.GetRequiredValue(path));
            if (file.StartsWith(Encoding.UTF8.GetBytes($"{{\"format\":\"{ArchiveLine.FormatName}\"")))
            {
                await call.ShowAsync(
                    HttpMethod.Post,
                    "/restore",
                    new StreamContent(file.Raw())
                    {
                        Headers = { { "Content-Encoding", file.IsGzip ? "gzip" : "identity" } },
                    }
                );
                return;
            }

            // The id comes from what the rows say, so the same bids count once in any format, under any file name.
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            var log = reading.Open(file, call.Given, row =>
                hash.AppendData(
                    Encoding.UTF8.GetBytes(
                        FormattableString.Invariant(
                            $"{row.Value:R} {row.Floor:R} {row.MinToWin:R} {row.Past} {string.Join(' ', row.Cells.Select(cell => cell.Category ?? $"{cell.Number:R}"))}\n"
                        )
                    )
                )
            );
            LogFlags.Describe(log);
            await WarnOfCurrencyAsync(call, log);
            var importId = Convert.ToHexStringLower(hash.GetHashAndReset());
            var accepted = await Terminal.WithProgressAsync("import", log.Count, progress =>
                SendAsync(call, log, importId, call.Given.GetValue(cpm), progress)
            );
            call.Say(
                new ImportReceipt(accepted, log.Count - accepted),
                $"Imported {accepted:N0} bids into {call.Id}; {log.Count - accepted:N0} were there already."
            );
            if (accepted < log.Count)
            {
                await Console.Error.WriteLineAsync(
                    "Those stay as they were first read. To read them another way, delete the campaign and import again."
                );
            }
        });
    }

    private static async Task WarnOfCurrencyAsync(CampaignCall call, AuctionLog log)
    {
        var currency = (
            await call.Api.AskAsync<CampaignStatus>(HttpMethod.Get, call.Path, null, call.Cancellation)
        ).Currency;
        var bids = Array.Find(log.Schema, column => column.Role == Role.Bid)!.Name;
        if (ColumnName.UnitOf(bids) is { Length: 3 } unit and not "CPM" && unit != currency)
        {
            await Console.Error.WriteLineAsync(
                $"warning: column {LogException.Quote(bids)} seems not to be in {currency}, the campaign's currency. Nothing is converted."
            );
        }
    }

    private static async Task<long> SendAsync(
        CampaignCall call,
        AuctionLog log,
        string importId,
        bool cpm,
        Action<long> progress
    )
    {
        var (rows, sent, accepted, cells, characters) = (new List<JsonObject>(), 0L, 0L, 0, 0);
        foreach (var row in log.Read())
        {
            var json = GatewayApi.ToJson(row, log.Columns);
            (json["bid"], json["won"], json["minToWin"]) = (
                row.Past!.Value.Bid,
                row.Past.Value.Won,
                double.IsNaN(row.MinToWin) ? null : row.MinToWin
            );
            rows.Add(json);
            (cells, characters) = (
                cells + 5 + row.Cells.Length,
                characters + row.Cells.Sum(cell => log.Columns[cell.Column].Length + (cell.Category?.Length ?? 0))
            );
            if (cells < ChunkCells && characters < ChunkCharacters && sent + rows.Count < log.Count)
                continue;
            accepted += await SendChunkAsync(
                call,
                new
                {
                    importId,
                    firstRow = sent,
                    cpm,
                    rows,
                }
            );
            progress(sent += rows.Count);
            (rows, cells, characters) = ([], 0, 0);
        }

        return accepted;
    }

    private static async Task<long> SendChunkAsync(CampaignCall call, object chunk)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return (
                    await call.Api.AskAsync<ImportReceipt>(
                        HttpMethod.Post,
                        $"{call.Path}/import",
                        GatewayApi.Body(chunk),
                        call.Cancellation
                    )
                ).Accepted;
            }
            catch (HttpRequestException busy)
                when (attempt < 10
                    && busy.StatusCode is HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable
                )
            {
                await Task.Delay(TimeSpan.FromSeconds(1), call.Cancellation);
            }
        }
    }
}

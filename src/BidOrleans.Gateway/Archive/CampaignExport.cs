using System.Text.Json;
using System.Text.Json.Serialization;
using BidOrleans.Gateway.Http;
using BidOrleans.Log;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Archive;

internal static class CampaignExport
{
    private static readonly JsonSerializerOptions Writing = new(WireJson.Strict<ArchiveLine>().Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>The campaign may go on meanwhile. The export holds at least every outcome that was acknowledged when it began.</summary>
    public static async Task WriteAsync(
        string id,
        BidOrleansClient client,
        HttpResponse response,
        CancellationToken cancellation
    )
    {
        var campaign = await client.CallAsync(id, grain => grain.ExportAsync(), cancellation);
        response.ContentType = "application/jsonl";
        await WriteLineAsync(
            new()
            {
                Format = ArchiveLine.FormatName,
                Version = ArchiveLine.FormatVersion,
                Campaign = campaign,
            }
        );
        var (batches, position, outcomes) = (0L, 0L, default(long?));
        var archive = client.Grains.GetGrain<IArchiveGrain>(0);
        while (
            position < campaign.LogEnd
            && await BidOrleansClient.CallAsync(
                () => archive.ReadLogAsync(id, campaign.State.Incarnation, position),
                cancellation
            )
                is { } page
        )
        {
            var batch = LogBatch.Decode(page.Batch);
            if (outcomes is not null && batch.FirstOrdinal() != outcomes)
            {
                throw new Problem(
                    409,
                    "The log was trimmed faster than it could be exported. Pause the campaign and try again."
                );
            }

            await WriteLineAsync(new() { Batch = ArchivedBatch.Of(batch) });
            (batches, position, outcomes) = (batches + 1, page.Next, batch.Totals.Outcomes);
        }

        await WriteLineAsync(new() { Batches = batches });

        async Task WriteLineAsync(ArchiveLine line)
        {
            await JsonSerializer.SerializeAsync(response.Body, line, Writing, cancellation);
            await response.WriteAsync("\n", cancellation);
        }
    }
}

using System.Text.Json;
using System.Text.Json.Serialization;
using BidOrleans.Gateway.Http;
using BidOrleans.Log;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Archive;

/// <summary>
/// Writes an export. The campaign may go on meanwhile, and the export holds every outcome that was acknowledged
/// when it began. If any part has gone, the response is broken off before its last line, so that it cannot pass for whole.
/// </summary>
internal sealed class CampaignExport(
    string id,
    BidOrleansClient client,
    HttpResponse response,
    CancellationToken cancellation
)
{
    private static readonly JsonSerializerOptions Writing = new(WireJson.Strict<ArchiveLine>().Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private readonly IArchiveGrain archive = client.Grains.GetGrain<IArchiveGrain>(0);
    private long batches;
    private LogBatch? last;

    public async Task WriteAsync()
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
        await WriteLogAsync(campaign);
        await WriteRememberedAsync(campaign);
        if (last is not null)
            await WriteBatchAsync(last.Headers() with { Books = campaign.Books });
        await WriteLineAsync(new() { Batches = batches });
    }

    private static Problem Gone() =>
        new(409, "The campaign was deleted, or its log was freed, while it was being exported.");

    private async Task WriteLogAsync(CampaignArchive campaign)
    {
        for (var position = campaign.LogStart; position < campaign.LogEnd; )
        {
            var page = await BidOrleansClient.CallAsync(
                () => archive.ReadLogAsync(id, campaign.State.Incarnation, position, campaign.LogEnd),
                cancellation
            ) ?? throw Gone();
            await WriteBatchAsync(LogBatch.Decode(page.Batch) with { Books = [] });
            position = page.Next;
        }
    }

    private async Task WriteRememberedAsync(CampaignArchive campaign)
    {
        foreach (var file in campaign.OutcomeFiles)
        {
            var outcomes = await BidOrleansClient.CallAsync(
                () => archive.ReadOutcomesAsync(id, campaign.State.Incarnation, file),
                cancellation
            );
            await WriteBatchAsync(
                last!.Headers() with
                {
                    Remembered = KnownOutcome.FromBytes(outcomes.Value ?? throw Gone()),
                }
            );
        }
    }

    private Task WriteBatchAsync(LogBatch batch)
    {
        batches++;
        last = batch;
        return WriteLineAsync(new() { Batch = ArchivedBatch.Of(batch) });
    }

    private async Task WriteLineAsync(ArchiveLine line)
    {
        await JsonSerializer.SerializeAsync(response.Body, line, Writing, cancellation);
        await response.WriteAsync("\n", cancellation);
    }
}

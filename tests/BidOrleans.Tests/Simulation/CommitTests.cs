using System.Buffers.Text;
using BidOrleans.Journal;
using BidOrleans.Messages;

namespace BidOrleans.Tests.Simulation;

public sealed class CommitTests
{
    private const string Id = "counted";

    [Fact]
    public void Outcomes_that_come_during_a_write_share_the_next_and_none_is_answered_before_its_own() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(Id);
            var outcomes = await client.OutcomesOfAsync(Id, 30);
            await cluster.WaitAsync(1);
            var before = (await client.ArchiveOf(Id, CancellationToken.None).ExportAsync()).LogEnd;
            cluster.Store.Latency = TimeSpan.FromMilliseconds(200);

            var reports = outcomes.ConvertAll(outcome => client.ReportAsync(Id, outcome));
            await cluster.WaitAsync(0.09);

            Assert.DoesNotContain(reports, report => report.IsCompleted);
            Assert.Equal(30, (await Task.WhenAll(reports)).Sum(receipt => receipt.Accepted));
            Assert.Equal(before + 2, (await client.ArchiveOf(Id, CancellationToken.None).ExportAsync()).LogEnd);
        });

    [Fact]
    public void The_keys_of_imported_rows_leave_memory_when_imports_stop_coming() =>
        Simulated.Run(async cluster =>
        {
            await cluster.Client.PutCampaignAsync(Id);
            var row = RecordCodec.Encode([
                LogRecord.Of(IssuedBid.Past(new(3, 0, []), 1, 1), OutcomeKind.Win, double.NaN),
            ]);
            var archive = cluster.Client.ArchiveOf(Id, CancellationToken.None);
            Task<ImportCount> ImportAsync(long import) =>
                archive.ImportAsync(new(import, 0, row, [7]), key: null, name: null);
            await ImportAsync(1);

            // With its file gone, a key is known only for as long as it is in memory.
            cluster.Store.Files.Remove(cluster.Store.Files.Keys.Single(name => name.Contains("/imports/")));
            var soon = await ImportAsync(2);
            await cluster.WaitAsync(61);
            var later = await ImportAsync(3);

            Assert.Equal((1, 0), (soon.Repeats, later.Repeats));
        });

    [Fact]
    public void A_win_notice_that_awaits_its_bill_leaves_a_tokens_auction_for_the_bill_to_teach() =>
        Simulated.Run(async cluster =>
        {
            var client = cluster.Client;
            await client.PutCampaignAsync(Id);
            var offer = new OfferTerms { NeedsToken = true, Rules = NoticeRules.WinsOnBill };
            for (var i = 0; i < 40; i++)
            {
                var auction = client.MessageOf(Id, new(10) { Features = { { "exchange", "a" } } }) with
                {
                    Offer = offer,
                };
                var replies = await client.Bids.BidEachAsync([auction], client.BidDeadline);
                var token = Base64Url.EncodeToString(replies[0]!.Ticket);
                await cluster.WaitAsync(0.03);
                await cluster.Gateway.CallNoticeUrlAsync($"/v1/notices/win?ticket={token}");
                Assert.Equal(i, (await client.GetCampaignAsync(Id)).Wins);
                await cluster.Gateway.CallNoticeUrlAsync($"/v1/notices/bill?ticket={token}");
            }

            var status = await client.CatchUpAsync(Id);
            Assert.Equal(40, status.Wins);
            Assert.Contains(status.Features, feature => feature.Name == "exchange");
        });
}

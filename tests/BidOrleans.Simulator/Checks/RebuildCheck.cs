using BidOrleans.Engine.Ledgers;
using BidOrleans.Journal;
using BidOrleans.Storage;

namespace BidOrleans.Simulator.Checks;

/// <summary>
/// Rebuilds each campaign that is in memory from its checkpoint and its log, and compares the two. They differ if
/// anything but an event has changed the live one, such as a read, or if a field is not stored.
/// </summary>
internal sealed class RebuildCheck(Simulation run)
{
    private readonly MemoryStore store = run.Cluster.Store;

    public void Check()
    {
        foreach (
            var (id, campaign) in run
                .Cluster.Members.Where(silo => !silo.Node.IsDead)
                .SelectMany(silo => silo.Campaigns)
        )
        {
            if (campaign.Ledger is not { } live || store.ReadState(id).State is not { } state)
                continue;

            // A second activation may be behind, or may be of a campaign that has since been made anew.
            var folder = StoreLayout.Folder(id, state.Incarnation);
            if (
                store.LogOf(folder) is not [.., var last]
                || last.Next != live.End
                || LogBatch.Decode(last.Batch).WrittenAt != live.Last.WrittenAt
            )
            {
                continue;
            }

            if (FaultIn(live, folder, state) is { } fault)
                run.Violate(Rule.Safety, "rebuilt", $"At {run.Now:0} s, {id} is not what its log gives. {fault}");
        }
    }

    private string? FaultIn(LedgerState live, string folder, CampaignState state)
    {
        try
        {
            return PartsOf(live)
                .Zip(PartsOf(Rebuild(folder, state)))
                .Where(parts => !parts.First.Bytes.SequenceEqual(parts.Second.Bytes))
                .Select(parts => $"Its {parts.First.Name} differ.")
                .FirstOrDefault();
        }
        catch (InvalidDataException damage)
        {
            return damage.Message;
        }
    }

    private static (string Name, byte[] Bytes)[] PartsOf(LedgerState ledger) =>
        [
            ("accounts", Codec.Encode(ledger.Books.Accounts)),
            ("books", Codec.Encode(ledger.Books)),
            ("counts", ledger.Last.Encode()),
            ("recent bids", Codec.Encode(ledger.Recent)),
            ("imports", Codec.Encode(ledger.Imports.OrderBy(import => import.Id).ToArray())),
        ];

    private LedgerState Rebuild(string folder, CampaignState state)
    {
        var ledger = new LedgerState(files: null!, run.Cluster.Settings.MaxRememberedBids, state.Imports);
        if (store.NamesFrom($"{folder}/ledger/") is [.., var checkpoint])
            ledger.Restore(Codec.Decode<LedgerCheckpoint>(store.Files[checkpoint], checkpoint));
        foreach (var entry in store.LogOf(folder).Where(entry => entry.Position >= ledger.End))
            ledger.Apply(entry.Position, entry.Next, LogBatch.Decode(entry.Batch));
        return ledger;
    }
}

using BidOrleans.Storage;
using BidOrleans.Storage.Embedded;

namespace BidOrleans.Tests.Storage;

public class EmbeddedStoreTests : StoreContract
{
    protected override string[] Settings => [];

    [Fact]
    public void A_store_from_a_newer_release_is_refused_and_not_changed()
    {
        using var scratch = new Scratch();
        using (var session = new SqliteSession(scratch[SqliteDatabase.FileName]))
            session.Execute("CREATE TABLE future (x); PRAGMA user_version = 99");
        var before = File.ReadAllBytes(scratch[SqliteDatabase.FileName]);
        using var database = new SqliteDatabase(scratch.Folder);

        Assert.Contains("format 99, from a newer release", Assert.Throws<StoreException>(database.Open).Message);
        Assert.Equal(before, File.ReadAllBytes(scratch[SqliteDatabase.FileName]));
    }

    [Fact]
    public void A_file_that_is_no_database_is_refused_by_name()
    {
        using var scratch = new Scratch();
        scratch.Write(SqliteDatabase.FileName, new string('x', 5000));
        using var database = new SqliteDatabase(scratch.Folder);

        Assert.Contains(SqliteDatabase.FileName, Assert.Throws<StoreException>(database.Open).Message);
    }
}

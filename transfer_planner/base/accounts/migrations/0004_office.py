from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_sign_in")]

    operations = [
        migrations.AddField(
            model_name="user",
            name="school_key",
            field=models.CharField(blank=True, default="", help_text="An office's school.", max_length=200),
        ),
        migrations.AlterField(
            model_name="user",
            name="role",
            field=models.CharField(
                choices=[
                    ("office", "Office"),
                    ("viewer", "Viewer"),
                    ("planner", "Planner"),
                    ("admin", "Admin"),
                ],
                default="viewer",
                max_length=20,
            ),
        ),
    ]
